program Roster;
{ Quicksort of records by a name, and then a report in a string. }
uses SysUtils;
type Pupil = record name: string; number, mark: integer end;
var
  pupils: array of Pupil;
  seed: int64;
  rounds, round, i, size: integer;
  line: string;

function Next(limit: integer): integer;
begin
  seed := seed * 48271 mod 2147483647;
  Next := seed mod limit
end;

procedure Sort(low, high: integer);
var i, j: integer; pivot: string; spare: Pupil;
begin
  i := low;
  j := high;
  pivot := pupils[(low + high) div 2].name;
  repeat
    while pupils[i].name < pivot do inc(i);
    while pupils[j].name > pivot do dec(j);
    if i <= j then
    begin
      spare := pupils[i]; pupils[i] := pupils[j]; pupils[j] := spare;
      inc(i); dec(j)
    end
  until i > j;
  if low < j then Sort(low, j);
  if i < high then Sort(i, high)
end;

begin
  readln(rounds);
  seed := 9;
  size := 0;
  SetLength(pupils, 5000);
  for round := 1 to rounds do
  begin
    for i := 0 to high(pupils) do
    begin
      pupils[i].name := chr(ord('A') + Next(26)) + 'pupil' + IntToStr(Next(100000));
      pupils[i].number := i;
      pupils[i].mark := Next(21)
    end;
    Sort(0, high(pupils));
    for i := 0 to high(pupils) do
    begin
      line := Trim(' ' + pupils[i].name) + ': ' + IntToStr(pupils[i].mark);
      if pos('l1', line) > 0 then size := size + length(line)
    end
  end;
  writeln(size)
end.
