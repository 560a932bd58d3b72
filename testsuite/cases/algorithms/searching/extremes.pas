program Extremes;
var
  n, least, most, i, x: integer;
begin
  readln(n);
  readln(least);
  most := least;
  for i := 1 to n - 1 do
  begin
    readln(x);
    if x < least then
      least := x;
    if x > most then
      most := x
  end;
  writeln(least, ' ', most, ' ')
end.
