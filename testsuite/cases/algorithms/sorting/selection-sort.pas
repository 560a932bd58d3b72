program SelectionSort;
var
  a: array[0..4] of integer;
  i, least, j, t: integer;
begin
  for i := 0 to 4 do
    readln(a[i]);
  for i := 0 to 3 do
  begin
    least := i;
    for j := i + 1 to 4 do
      if a[j] < a[least] then
        least := j;
    t := a[i];
    a[i] := a[least];
    a[least] := t
  end;
  for i := 0 to 4 do
    write(a[i], ' ');
  writeln
end.
