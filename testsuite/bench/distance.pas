program Distance;
{ Levenshtein's distance, with a table in a dynamic array of rows. }
uses Math;
var
  seed: int64;
  pairs, i, total: integer;

function Invent(size: integer): string;
var k: integer;
begin
  SetLength(Result, size);
  for k := 1 to size do
  begin
    seed := seed * 48271 mod 2147483647;
    Result[k] := chr(ord('a') + seed mod 4)
  end
end;

function Edits(const a, b: string): integer;
var table: array of array of integer; i, j, cost: integer;
begin
  SetLength(table, length(a) + 1, length(b) + 1);
  for i := 0 to length(a) do table[i][0] := i;
  for j := 0 to length(b) do table[0][j] := j;
  for i := 1 to length(a) do
    for j := 1 to length(b) do
    begin
      if a[i] = b[j] then cost := 0 else cost := 1;
      table[i][j] := Min(Min(table[i - 1][j] + 1, table[i][j - 1] + 1), table[i - 1][j - 1] + cost)
    end;
  Result := table[length(a)][length(b)]
end;

begin
  readln(pairs);
  seed := 5;
  total := 0;
  for i := 1 to pairs do total := total + Edits(Invent(200), Invent(200));
  writeln(total)
end.
