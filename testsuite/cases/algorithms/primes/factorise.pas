program Factorise;
var
  n, d: integer;
begin
  readln(n);
  d := 2;
  while n > 1 do
    if n mod d = 0 then
    begin
      write(d, ' ');
      n := n div d
    end
    else
      d := d + 1;
  writeln
end.
