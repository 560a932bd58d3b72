begin
  writeln('bye');
  halt(3) { stops }
end.
