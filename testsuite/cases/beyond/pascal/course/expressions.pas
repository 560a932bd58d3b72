program Expressions;
const
  Dozen = 12;
  Gross = Dozen * Dozen;
  Letter = chr(ord('a') + 2);
var
  a, b: integer;
begin
  a := -17;
  b := 5;
  writeln(a div b, ' ', a mod b, ' ', -a mod -b, ' ', 2 + b * 3 - 1, ' ', 2 * -b);
  writeln(Gross, ' ', Letter, ' ', maxint);
  writeln(a < b, ' ', not (a < b) or (b = 5), ' ', (a > 0) and (b div (b - 5) = 1), ' ', true xor true);
  writeln(abs(a), ' ', sqr(b), ' ', odd(a), ' ', succ(b), ' ', pred('b'))
end.
