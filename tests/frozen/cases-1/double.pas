var n: integer;
begin readln(n); writeln(2 * n) end.
