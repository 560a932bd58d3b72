program ShortestPaths;
var
  d: array[0..3, 0..3] of integer;
  i, j, k: integer;
begin
  for i := 0 to 3 do
    for j := 0 to 3 do
      readln(d[i, j]);
  for k := 0 to 3 do
    for i := 0 to 3 do
      for j := 0 to 3 do
        if d[i, k] + d[k, j] < d[i, j] then
          d[i, j] := d[i, k] + d[k, j];
  for i := 0 to 3 do
  begin
    for j := 0 to 3 do
      write(d[i, j], ' ');
    writeln
  end
end.
