program IntegerRoot;
var
  n, first, last, middle: integer;
begin
  readln(n);
  first := 0;
  last := n div 2 + 1;
  while first < last do
  begin
    middle := (first + last + 1) div 2;
    if middle <= n div middle then
      first := middle
    else
      last := middle - 1
  end;
  writeln(first, ' ')
end.
