program Undeclared;
var
  total: integer;
begin
  totl := 1; { error }
  total := 2
end.
