var p, q: ^integer;
begin
  new(p);
  q := p;
  dispose(p);
  new(p);
  writeln(q^) { stops }
end.
