program LinearSearch;
var
  a: array[0..5] of integer;
  i, wanted, found: integer;
begin
  for i := 0 to 5 do
    readln(a[i]);
  readln(wanted);
  found := 0;
  for i := 0 to 5 do
    if (a[i] = wanted) and (found = 0) then
      found := i + 1;
  writeln('position ', found, ' ')
end.
