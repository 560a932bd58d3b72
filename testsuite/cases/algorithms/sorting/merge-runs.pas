program MergeRuns;
var
  a: array[0..3] of integer;
  b: array[0..3] of integer;
  i, j: integer;
begin
  for i := 0 to 3 do
    readln(a[i]);
  for i := 0 to 3 do
    readln(b[i]);
  i := 0;
  j := 0;
  while (i < 4) and (j < 4) do
    if a[i] <= b[j] then
    begin
      write(a[i], ' ');
      i := i + 1
    end
    else
    begin
      write(b[j], ' ');
      j := j + 1
    end;
  while i < 4 do
  begin
    write(a[i], ' ');
    i := i + 1
  end;
  while j < 4 do
  begin
    write(b[j], ' ');
    j := j + 1
  end;
  writeln
end.
