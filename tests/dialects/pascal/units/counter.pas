unit Counter;
interface
uses Stacks;
var total: integer = 100;
procedure Count;
function Describe(c: char): string; overload;
implementation
procedure Count;
begin
  total := total + Depth
end;
function Describe(c: char): string; overload;
begin
  Describe := 'letter'
end;
initialization
  writeln('counter start')
finalization
  writeln('counter end');
  Flush(output)
end.
