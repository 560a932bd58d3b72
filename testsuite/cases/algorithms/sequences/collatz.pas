program Collatz;
var
  n, steps, peak: integer;
begin
  readln(n);
  steps := 0;
  peak := n;
  while n <> 1 do
  begin
    if n mod 2 = 0 then
      n := n div 2
    else
      n := 3 * n + 1;
    if n > peak then
      peak := n;
    steps := steps + 1
  end;
  writeln(steps, ' ', peak, ' ')
end.
