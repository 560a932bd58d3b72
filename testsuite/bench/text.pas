{ Text: building, searching and cutting strings. }
var
  line, digits: string;
  rounds, i, found: integer;
begin
  readln(rounds);
  line := ''; found := 0;
  for i := 1 to rounds do
  begin
    str(i, digits);
    line := line + digits + ',';
    if length(line) > 60 then line := copy(line, pos(',', line) + 1, 100);
    if pos('77,', line) > 0 then found := found + 1
  end;
  writeln(found, ' ', line)
end.
