program ReverseLine;
var
  line: string;
  i: integer;
begin
  readln(line);
  for i := length(line) downto 1 do
    write(line[i]);
  writeln
end.
