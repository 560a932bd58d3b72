{ Writes 100 MB of numbers, for sum.pas. }
const Count = 14500000;
var i: integer;
begin
  writeln(Count);
  for i := 1 to Count do
  begin
    write(int64(i) * 48271 mod 1000003);
    if i mod 10 = 0 then writeln else write(' ')
  end
end.
