program Determinant;
var
  m: array[0..2, 0..2] of integer;
  total, i, j: integer;
begin
  total := 0;
  for i := 0 to 2 do
    for j := 0 to 2 do
      readln(m[i, j]);
  for j := 0 to 2 do
    total := total + m[0, j] * (m[1, (j + 1) mod 3] * m[2, (j + 2) mod 3] - m[1, (j + 2) mod 3] * m[2, (j + 1) mod 3]);
  writeln(total, ' ')
end.
