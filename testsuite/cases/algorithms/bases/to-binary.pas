program ToBinary;
var
  bits: array[0..31] of integer;
  n, used: integer;
begin
  readln(n);
  used := 0;
  while n > 0 do
  begin
    bits[used] := n mod 2;
    n := n div 2;
    used := used + 1
  end;
  while used > 0 do
  begin
    used := used - 1;
    write(bits[used], ' ')
  end;
  writeln
end.
