program Sieve;
var
  struck: array[0..40] of integer;
  n, m: integer;
begin
  for n := 2 to 40 do
    if struck[n] = 0 then
    begin
      write(n, ' ');
      m := n * n;
      while m <= 40 do
      begin
        struck[m] := 1;
        m := m + n
      end
    end;
  writeln
end.
