program IsPrime;
var
  n, i, x, d: integer;
begin
  readln(n);
  for i := 0 to n - 1 do
  begin
    readln(x);
    d := 2;
    while (d * d <= x) and (x mod d <> 0) do
      d := d + 1;
    if (x > 1) and (d * d > x) then
      write('yes ')
    else
      write('no ')
  end;
  writeln
end.
