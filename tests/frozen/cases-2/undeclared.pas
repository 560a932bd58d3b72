program sample;
var
  a: integer;
begin
  b := 1;
end.
