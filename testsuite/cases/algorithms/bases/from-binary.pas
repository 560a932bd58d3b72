program FromBinary;
var
  digits, total, weight: integer;
begin
  readln(digits);
  total := 0;
  weight := 1;
  while digits > 0 do
  begin
    total := total + digits mod 10 * weight;
    weight := weight * 2;
    digits := digits div 10
  end;
  writeln(total, ' ')
end.
