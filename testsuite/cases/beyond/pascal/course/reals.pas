program Reals;
var
  x: real;
begin
  readln(x);
  writeln(x * 3:0:2, ' ', 7 / 2:6:1, ' ', sqrt(x * 10):0:3);
  writeln(round(x), ' ', round(x + 1), ' ', trunc(-x))
end.
