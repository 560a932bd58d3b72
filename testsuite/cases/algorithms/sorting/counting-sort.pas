program CountingSort;
var
  tally: array[0..9] of integer;
  n, i, digit: integer;
begin
  readln(n);
  for i := 0 to n - 1 do
  begin
    readln(digit);
    tally[digit] := tally[digit] + 1
  end;
  for digit := 0 to 9 do
    for i := 0 to tally[digit] - 1 do
      write(digit, ' ');
  writeln
end.
