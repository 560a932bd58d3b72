program Arrays;
type
  Row = array[-1..1] of integer;
var
  grid: array[1..2] of Row;
  spare: Row;
  i: integer;
begin
  for i := low(Row) to high(Row) do
  begin
    grid[1, i] := i;
    grid[2][i] := 10 * i
  end;
  spare := grid[2];
  spare[0] := 5;
  writeln(grid[1][-1], ' ', grid[2, 0], ' ', spare[0], ' ', spare[1])
end.
