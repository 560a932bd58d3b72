{ Sets: a window that gains and loses members. }
var
  window, small: set of 0..63;
  rounds, i, seed, hits: integer;
begin
  readln(rounds);
  window := []; small := [0..20]; seed := 1; hits := 0;
  for i := 1 to rounds do
  begin
    seed := (seed * 75 + 74) mod 65537;
    if seed mod 64 in window then window := window - [seed mod 64] else include(window, seed mod 64);
    if window * small <= [0..17] then hits := hits + 1
  end;
  writeln(hits)
end.
