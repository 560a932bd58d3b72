program Caesar;
var
  line: string;
  i: integer;
begin
  readln(line);
  for i := 1 to length(line) do
    if (line[i] >= 'a') and (line[i] <= 'z') then
      write(chr((ord(line[i]) - ord('a') + 7) mod 26 + ord('a')))
    else
      write(line[i]);
  writeln
end.
