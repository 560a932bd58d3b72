program Transpose;
var
  m: array[0..1, 0..2] of integer;
  i, j: integer;
begin
  for i := 0 to 1 do
    for j := 0 to 2 do
      readln(m[i, j]);
  for j := 0 to 2 do
  begin
    for i := 0 to 1 do
      write(m[i, j], ' ');
    writeln
  end
end.
