program EndOfInput;
var
  n, total: integer;
begin
  total := 0;
  while not seekeof do
  begin
    read(n);
    total += n
  end;
  writeln(total, ' ', eof)
end.
