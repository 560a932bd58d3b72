program Queens;
var
  column: array[0..4] of integer;

function safe(row, place: integer): integer;
var
  ok, r: integer;
begin
  ok := 1;
  for r := 0 to row - 1 do
    if (column[r] = place) or (column[r] + r = place + row) or (column[r] - r = place - row) then
      ok := 0;
  safe := ok
end;

function solutions(row: integer): integer;
var
  total, c: integer;
begin
  total := 0;
  if row = 5 then
    total := 1
  else
    for c := 0 to 4 do
      if safe(row, c) = 1 then
      begin
        column[row] := c;
        total := total + solutions(row + 1)
      end;
  solutions := total
end;

begin
  writeln(solutions(0), ' ')
end.
