program PascalsTriangle;
var
  t: array[0..5, 0..5] of integer;
  i, j: integer;
begin
  for i := 0 to 5 do
  begin
    t[i, 0] := 1;
    for j := 1 to i do
      t[i, j] := t[i - 1, j - 1] + t[i - 1, j];
    for j := 0 to i do
      write(t[i, j], ' ');
    writeln
  end
end.
