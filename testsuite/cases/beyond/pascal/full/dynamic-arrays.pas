program DynamicArrays;
type
  Numbers = array of integer;
var
  a, b: Numbers;
  grid: array of Numbers;
  fixed: array[5..8] of integer = (1, 2, 3, 4);

procedure show(const values: array of integer);
var
  n: integer;
begin
  for n in values do write(n, ' ');
  writeln('high ', high(values))
end;

procedure negate(var values: array of integer);
begin
  values[0] := -values[0]
end;

begin
  a := [7, 8];
  b := a;
  b[0] := 9;
  SetLength(b, 3);
  b[1] := 0;
  show(a);
  show(b);
  negate(fixed[6..7]);
  show(fixed);
  Insert(5, a, 1);
  Delete(a, 0, 1);
  show(Concat(a, Copy(b, 0, 1)));
  SetLength(grid, 2, 3);
  grid[1, 2] := 4;
  show(grid[1])
end.
