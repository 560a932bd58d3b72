{ Heavy output. }
var rows, i: integer;
begin
  readln(rows);
  for i := 1 to rows do writeln(i mod 97:2, ' ', i mod 7)
end.
