program PerfectNumbers;
var
  n, total, d: integer;
begin
  for n := 2 to 29 do
  begin
    total := 0;
    for d := 1 to n div 2 do
      if n mod d = 0 then
        total := total + d;
    if total = n then
      write(n, ' ')
  end;
  writeln
end.
