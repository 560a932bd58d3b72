program CountWords;
var
  line: string;
  i, words: integer;
  inside: boolean;
begin
  readln(line);
  words := 0;
  inside := false;
  for i := 1 to length(line) do
  begin
    if (line[i] <> ' ') and not inside then
      words := words + 1;
    inside := line[i] <> ' '
  end;
  writeln(words, ' ')
end.
