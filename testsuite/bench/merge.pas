program Merge;
{ Merge sort that returns new arrays, with the order as a function's value. }
type
  Numbers = array of integer;
  Order = function(a, b: integer): boolean;
var
  list, sorted: Numbers;
  rounds, round, i: integer;
  hash: cardinal;

function Rising(a, b: integer): boolean;
begin
  Rising := a <= b
end;

function SortedBy(const items: Numbers; precedes: Order): Numbers;
var left, right: Numbers; i, j, k: integer;
begin
  if length(items) < 2 then exit(copy(items));
  left := SortedBy(copy(items, 0, length(items) div 2), precedes);
  right := SortedBy(copy(items, length(items) div 2, length(items)), precedes);
  SetLength(Result, length(items));
  i := 0; j := 0;
  for k := 0 to high(items) do
    if (j > high(right)) or ((i <= high(left)) and precedes(left[i], right[j])) then
    begin Result[k] := left[i]; inc(i) end
    else
    begin Result[k] := right[j]; inc(j) end
end;

begin
  readln(rounds);
  SetLength(list, 20000);
  hash := 1;
  for round := 1 to rounds do
  begin
    for i := 0 to high(list) do
    begin
      hash := (hash xor (hash shl 7)) and $FFFFFF;
      hash := hash xor (hash shr 5);
      list[i] := hash mod 100000
    end;
    sorted := SortedBy(list, @Rising)
  end;
  writeln(sorted[0], ' ', sorted[10000])
end.
