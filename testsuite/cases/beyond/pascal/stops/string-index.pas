var s: string;
begin
  readln(s);
  writeln(s[3]) { stops }
end.
