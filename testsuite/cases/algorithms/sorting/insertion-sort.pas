program InsertionSort;
var
  a: array[0..6] of integer;
  i, item, j, moving: integer;
begin
  for i := 0 to 6 do
  begin
    readln(item);
    j := i;
    moving := 1;
    while (j > 0) and (moving = 1) do
      if a[j - 1] > item then
      begin
        a[j] := a[j - 1];
        j := j - 1
      end
      else
        moving := 0;
    a[j] := item
  end;
  for i := 0 to 6 do
    write(a[i], ' ');
  writeln
end.
