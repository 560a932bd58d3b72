program Fibonacci;
var
  n, a, b, i, t: integer;
begin
  readln(n);
  a := 0;
  b := 1;
  for i := 0 to n - 1 do
  begin
    write(a, ' ');
    t := a + b;
    a := b;
    b := t
  end;
  writeln
end.
