program BubbleSort;
var
  a: array[0..5] of integer;
  i, j, t: integer;
begin
  for i := 0 to 5 do
    readln(a[i]);
  for i := 0 to 4 do
    for j := 0 to 5 - i - 1 do
      if a[j] > a[j + 1] then
      begin
        t := a[j];
        a[j] := a[j + 1];
        a[j + 1] := t
      end;
  for i := 0 to 5 do
    write(a[i], ' ');
  writeln
end.
