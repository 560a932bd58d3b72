program Syntax;
var
  a: integer;
begin
  a := 1 { error }
  a := 2;
  if a > 1 writeln(a); { error }
  a := (a + 2; { error }
  if a = 1 then a := 2; else a := 3 { error }
end.
