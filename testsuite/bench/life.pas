program Life;
{ Conway's game on a torus of booleans. }
const Size = 96;
type Board = array[0..Size - 1, 0..Size - 1] of boolean;
var
  now, next: Board;
  generations, g, row, column, alive: integer;

function Neighbours(const b: Board; row, column: integer): integer;
var dr, dc: integer;
begin
  Result := 0;
  for dr := -1 to 1 do
    for dc := -1 to 1 do
      if ((dr <> 0) or (dc <> 0)) and b[(row + dr + Size) mod Size, (column + dc + Size) mod Size] then inc(Result)
end;

begin
  readln(generations);
  for row := 0 to Size - 1 do
    for column := 0 to Size - 1 do now[row, column] := (row * row + column * 7 + row * column) mod 5 < 2;
  for g := 1 to generations do
  begin
    for row := 0 to Size - 1 do
      for column := 0 to Size - 1 do
        case Neighbours(now, row, column) of
          2: next[row, column] := now[row, column];
          3: next[row, column] := true
        else next[row, column] := false
        end;
    now := next
  end;
  alive := 0;
  for row := 0 to Size - 1 do
    for column := 0 to Size - 1 do alive := alive + ord(now[row, column]);
  writeln(alive)
end.
