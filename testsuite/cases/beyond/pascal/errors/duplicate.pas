program Duplicate;
var
  n: integer;
  n: boolean; { error }
begin
  writeln('x')
end.
