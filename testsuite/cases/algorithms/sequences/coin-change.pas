program CoinChange;
var
  ways: array[0..20] of integer;
  amount, coin, i: integer;
begin
  readln(amount);
  ways[0] := 1;
  coin := 1;
  while coin <= 8 do
  begin
    for i := coin to amount do
      ways[i] := ways[i] + ways[i - coin];
    coin := coin * 2
  end;
  writeln(ways[amount], ' ')
end.
