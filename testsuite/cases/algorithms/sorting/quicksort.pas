program Quicksort;
var
  a: array[0..7] of integer;
  i: integer;

procedure sort(first, last: integer);
var
  edge, k, t: integer;
begin
  if first < last then
  begin
    edge := first;
    for k := first to last - 1 do
      if a[k] < a[last] then
      begin
        t := a[k];
        a[k] := a[edge];
        a[edge] := t;
        edge := edge + 1
      end;
    t := a[last];
    a[last] := a[edge];
    a[edge] := t;
    sort(first, edge - 1);
    sort(edge + 1, last)
  end
end;

begin
  for i := 0 to 7 do
    readln(a[i]);
  sort(0, 7);
  for i := 0 to 7 do
    write(a[i], ' ');
  writeln
end.
