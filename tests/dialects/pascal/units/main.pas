program Main;
uses Stacks, Counter;
{$I limits.inc}
var total: integer;
begin
  for total := 1 to Most do Push(total);
  total := 0;
  while Stacks.Depth > 0 do total := total + Pop;
  {$I report.inc}
end.
