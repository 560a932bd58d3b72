program Factorial;
var n, i, product: integer;
begin
  write('n? ');
  readln(n);
  product := 1;
  for i := 2 to n do
    product := product * i;
  writeln(n, '! = ', product)
end.
