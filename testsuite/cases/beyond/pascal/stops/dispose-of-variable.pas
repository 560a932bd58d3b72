var p: ^integer; n: integer;
begin
  p := @n;
  dispose(p) { stops }
end.
