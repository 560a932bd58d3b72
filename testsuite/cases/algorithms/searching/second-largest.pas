program SecondLargest;
var
  n, best, second, i, x: integer;
begin
  readln(n);
  best := 0;
  second := 0;
  for i := 0 to n - 1 do
  begin
    readln(x);
    if x > best then
    begin
      second := best;
      best := x
    end
    else if (x > second) and (x <> best) then
      second := x
  end;
  writeln(second, ' ')
end.
