program Hanoi;
var
  discs: integer;

procedure shift(n, start, goal: integer);
begin
  if n > 0 then
  begin
    shift(n - 1, start, 6 - start - goal);
    writeln(start, ' ', '-> ', goal, ' ');
    shift(n - 1, 6 - start - goal, goal)
  end
end;

begin
  readln(discs);
  shift(discs, 1, 3)
end.
