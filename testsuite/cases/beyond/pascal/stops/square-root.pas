var x: real;
begin
  readln(x);
  writeln(sqrt(x)) { stops }
end.
