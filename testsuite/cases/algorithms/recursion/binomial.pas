program Binomial;
var
  total, part: integer;

function choose(n, k: integer): integer;
begin
  if (k = 0) or (k = n) then
    choose := 1
  else
    choose := choose(n - 1, k - 1) + choose(n - 1, k)
end;

begin
  readln(total);
  readln(part);
  writeln(choose(total, part), ' ')
end.
