program Pyramid;
var
  n, i, j: integer;
begin
  readln(n);
  for i := 0 to n - 1 do
  begin
    for j := 0 to n - i - 1 - 1 do
      write(' ');
    for j := 0 to 2 * i do
      write('*');
    writeln
  end
end.
