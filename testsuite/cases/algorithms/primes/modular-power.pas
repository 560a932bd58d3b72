program ModularPower;
var
  x, n, modulus, power: integer;
begin
  readln(x);
  readln(n);
  readln(modulus);
  power := 1;
  while n > 0 do
  begin
    if n mod 2 = 1 then
      power := power * x mod modulus;
    x := x * x mod modulus;
    n := n div 2
  end;
  writeln(power, ' ')
end.
