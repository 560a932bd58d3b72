var n: integer;
begin
  readln(n);
  writeln(7 mod n) { stops }
end.
