program Control;
var
  i: integer;
  c: char;
begin
  for i := 3 downto 1 do write(i);
  for c := 'x' to 'z' do write(c);
  for i := 1 to 0 do write('never');
  writeln;
  i := 0;
  repeat
    i := i + 4
  until i > 9;
  while i > 0 do
  begin
    case i of
      1, 2: write('low ');
      3..7: if i = 6 then write('six ') else write('middle ')
    else
      write('high ')
    end;
    i := i - 3
  end;
  if i = 0 then if i > 0 then write('a') else write('b');
  writeln
end.
