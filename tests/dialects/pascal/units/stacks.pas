unit Stacks;
interface
var Depth: integer;
procedure Push(value: integer);
function Pop: integer;
function Describe(n: integer): string; overload;
implementation
uses Counter;
var cells: array[1..10] of integer;
procedure Push(value: integer);
begin
  inc(Depth);
  cells[Depth] := value;
  Count
end;
function Pop: integer;
begin
  Pop := cells[Depth];
  dec(Depth)
end;
function Describe(n: integer): string; overload;
begin
  Describe := 'number'
end;
initialization
  writeln('stacks start')
finalization
  writeln('stacks end');
  Flush(output)
end.
