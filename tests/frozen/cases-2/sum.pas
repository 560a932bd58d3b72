program sample;
begin
  writeln(1 + 2 + 3);
end.
