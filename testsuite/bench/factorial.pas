program Factorial;
{ Long arithmetic on an array of digits, and a knapsack's table. }
var
  digits: array[0..19999] of longint;
  best: array[0..20000] of longint;
  size, n, i, k, carry, weight: longint;

begin
  readln(n);
  digits[0] := 1;
  size := 1;
  for i := 2 to n do
  begin
    carry := 0;
    for k := 0 to size - 1 do
    begin
      carry := carry + digits[k] * i;
      digits[k] := carry mod 10000;
      carry := carry div 10000
    end;
    while carry > 0 do
    begin
      digits[size] := carry mod 10000;
      carry := carry div 10000;
      inc(size)
    end
  end;
  for i := 1 to n do
  begin
    weight := 50 + digits[size - i mod size - 1] mod 900;
    for k := 20000 downto weight do
      if best[k - weight] + i mod 97 > best[k] then best[k] := best[k - weight] + i mod 97
  end;
  writeln(size, ' ', digits[size - 1], ' ', best[20000])
end.
