program PalindromicNumbers;
var
  n, i, x, rest, mirror: integer;
begin
  readln(n);
  for i := 0 to n - 1 do
  begin
    readln(x);
    rest := x;
    mirror := 0;
    while rest > 0 do
    begin
      mirror := mirror * 10 + rest mod 10;
      rest := rest div 10
    end;
    if mirror = x then
      write('yes ')
    else
      write('no ')
  end;
  writeln
end.
