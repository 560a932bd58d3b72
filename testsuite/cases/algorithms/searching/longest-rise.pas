program LongestRise;
var
  n, previous, run, best, i, x: integer;
begin
  readln(n);
  previous := 0;
  run := 0;
  best := 0;
  for i := 0 to n - 1 do
  begin
    readln(x);
    if x > previous then
      run := run + 1
    else
      run := 1;
    if run > best then
      best := run;
    previous := x
  end;
  writeln(best, ' ')
end.
