program Primes;
const
  Limit = 50;
var
  composite: array[2..Limit] of boolean;
  n, multiple: integer;
begin
  for n := 2 to Limit do
    if not composite[n] then
    begin
      write(n, ' ');
      multiple := n * n;
      while multiple <= Limit do
      begin
        composite[multiple] := true;
        multiple := multiple + n
      end
    end;
  writeln
end.
