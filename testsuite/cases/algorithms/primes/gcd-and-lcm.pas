program GcdAndLcm;
var
  a, b, product, t: integer;
begin
  readln(a);
  readln(b);
  product := a * b;
  while b <> 0 do
  begin
    t := a mod b;
    a := b;
    b := t
  end;
  writeln(a, ' ', product div a, ' ')
end.
