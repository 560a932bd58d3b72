program sample;
begin
  writeln(3 + 4);
end.
