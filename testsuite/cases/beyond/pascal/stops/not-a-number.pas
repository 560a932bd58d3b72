var n: integer;
begin
  readln(n); { stops }
  writeln(n)
end.
