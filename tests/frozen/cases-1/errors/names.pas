begin
  writeln(one);
  writeln(2);
  writeln(three)
end.
