program Factorial;
var
  n, product, i: integer;
begin
  readln(n);
  product := 1;
  for i := 1 to n do
    product := product * i;
  writeln(product, ' ')
end.
