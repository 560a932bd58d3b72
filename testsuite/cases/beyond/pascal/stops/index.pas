var a: array[1..3] of integer; i: integer;
begin
  readln(i);
  writeln('before');
  a[i] := 1 { stops }
end.
