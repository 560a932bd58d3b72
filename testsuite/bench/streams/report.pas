{ Writes a gigabyte. }
var i: integer;
begin
  for i := 1 to 28000000 do writeln('line ', i, ' of the report: ', i mod 1000:5)
end.
