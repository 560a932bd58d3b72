program BinarySearch;
var
  a: array[0..15] of integer;
  i, n, wanted, first, last, middle: integer;
begin
  for i := 0 to 15 do
    a[i] := i * i;
  readln(n);
  for i := 0 to n - 1 do
  begin
    readln(wanted);
    first := 0;
    last := 15;
    while first < last do
    begin
      middle := (first + last) div 2;
      if a[middle] < wanted then
        first := middle + 1
      else
        last := middle
    end;
    if a[first] = wanted then
      write(first, ' ')
    else
      write('none ')
  end;
  writeln
end.
