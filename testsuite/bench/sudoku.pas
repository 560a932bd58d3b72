program Sudoku;
{ Backtracking, with sets of digits. }
type Digits = set of 1..9;
const Puzzle = '800000000003600000070090200050007000000045700000100030001000068008500010090000400';
var
  grid: array[0..8, 0..8] of 0..9;
  rows, columns, boxes: array[0..8] of Digits;
  rounds, round, i, tries: integer;

procedure Put(r, c, d: integer);
begin
  grid[r, c] := d;
  Include(rows[r], d);
  columns[c] := columns[c] + [d];
  Include(boxes[r div 3 * 3 + c div 3], d)
end;

function Solve(cell: integer): boolean;
var r, c, b, d: integer; taken: Digits;
begin
  if cell = 81 then exit(true);
  r := cell div 9; c := cell mod 9; b := r div 3 * 3 + c div 3;
  if grid[r, c] <> 0 then exit(Solve(cell + 1));
  taken := rows[r] + columns[c] + boxes[b];
  for d := 1 to 9 do
    if not (d in taken) then
    begin
      inc(tries);
      Put(r, c, d);
      if Solve(cell + 1) then exit(true);
      Exclude(rows[r], d);
      columns[c] := columns[c] - [d];
      Exclude(boxes[b], d)
    end;
  grid[r, c] := 0;
  Solve := false
end;

begin
  readln(rounds);
  tries := 0;
  for round := 1 to rounds do
  begin
    for i := 0 to 8 do begin rows[i] := []; columns[i] := []; boxes[i] := [] end;
    for i := 0 to 80 do
      if Puzzle[i + 1] = '0' then grid[i div 9, i mod 9] := 0
      else Put(i div 9, i mod 9, ord(Puzzle[i + 1]) - ord('0'));
    Solve(0)
  end;
  writeln(tries, ' ', grid[8, 8])
end.
