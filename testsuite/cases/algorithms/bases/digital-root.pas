program DigitalRoot;
var
  n, total: integer;
begin
  readln(n);
  while n > 9 do
  begin
    total := 0;
    while n > 0 do
    begin
      total := total + n mod 10;
      n := n div 10
    end;
    n := total;
    write(n, ' ')
  end;
  writeln
end.
