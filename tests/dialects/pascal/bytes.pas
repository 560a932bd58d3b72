program Bytes;
uses Types;
var
  a: array[1..6] of integer;
  d: TIntegerDynArray;
  n: integer;
  w: word;
  big: int64;
begin
  for n := 1 to 6 do a[n] := n;
  Move(a[1], a[3], 3 * SizeOf(integer));
  SetLength(d, 4);
  FillChar(d[0], Length(d) * SizeOf(d[0]), 255);
  Move(a[4], d[1], 2 * SizeOf(a[1]));
  Move(d[0], a, 0);
  for n in a do write(n, ' ');
  for n in d do write(n, ' ');
  writeln;
  w := $1234;
  n := -2;
  big := $1122334455;
  writeln(Hi(w), ' ', Lo(w), ' ', Hi(n), ' ', Lo(n), ' ', Hi(big), ' ', Lo(byte(w)), ' ', SizeOf(a), ' ', SizeOf(d))
end.
