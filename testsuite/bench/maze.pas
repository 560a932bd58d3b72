program Maze;
{ Breadth-first search of a grid of characters, with a queue of records. }
type Place = record row, column: integer end;
const
  Size = 200;
  Moves: array[1..4] of Place = ((row: 0; column: 1), (row: 1; column: 0), (row: 0; column: -1), (row: -1; column: 0));
var
  walls: array[1..Size] of string;
  rounds, i, j, total: integer;

function At(row, column: integer): Place;
begin
  Result.row := row;
  Result.column := column
end;

function IsFree(p: Place): boolean;
begin
  IsFree := (p.row >= 1) and (p.row <= Size) and (p.column >= 1) and (p.column <= Size) and (walls[p.row][p.column] = '.')
end;

function Furthest(start: Place): integer;
var
  steps: array[1..Size, 1..Size] of integer;
  queue: array of Place;
  head, k: integer;
  here, next: Place;
begin
  FillChar(steps, SizeOf(steps), 0);
  SetLength(queue, 1);
  queue[0] := start;
  steps[start.row, start.column] := 1;
  head := 0;
  while head < length(queue) do
  begin
    here := queue[head];
    inc(head);
    for k := 1 to 4 do
    begin
      next := At(here.row + Moves[k].row, here.column + Moves[k].column);
      if IsFree(next) and (steps[next.row, next.column] = 0) then
      begin
        steps[next.row, next.column] := steps[here.row, here.column] + 1;
        SetLength(queue, length(queue) + 1);
        queue[high(queue)] := next
      end
    end
  end;
  Furthest := steps[here.row, here.column]
end;

begin
  readln(rounds);
  for i := 1 to Size do
    for j := 1 to Size do
      if (i * i + j * 7 + i * j) mod 11 < 2 then walls[i] := walls[i] + '#' else walls[i] := walls[i] + '.';
  total := 0;
  for i := 1 to rounds do total := total + Furthest(At(1 + i mod Size, 100));
  writeln(total)
end.
