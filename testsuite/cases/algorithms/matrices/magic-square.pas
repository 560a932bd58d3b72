program MagicSquare;
var
  m: array[0..2, 0..2] of integer;
  i, j, n: integer;
begin
  i := 0;
  j := 1;
  for n := 1 to 9 do
  begin
    m[i, j] := n;
    if n mod 3 = 0 then
      i := (i + 1) mod 3
    else
    begin
      i := (i + 2) mod 3;
      j := (j + 1) mod 3
    end
  end;
  for i := 0 to 2 do
  begin
    for j := 0 to 2 do
      write(m[i, j], ' ');
    writeln
  end
end.
