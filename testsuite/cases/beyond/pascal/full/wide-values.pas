program WideValues;
var
  n: integer;
  s: string;
begin
  n := 100000;
  writeln(n * n, ' ', n * n div 3, ' ', n / 8, ' ', 1e21);
  s := 'é"' + StringOfChar('x', 120);
  writeln(length(s), ' ', copy(s, 1, 3), s[122])
end.
