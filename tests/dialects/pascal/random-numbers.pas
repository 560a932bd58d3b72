{ Free Pascal draws twice for a limit that it computes in 64 bits. }
var
  n: integer;
  name: string;
begin
  n := 1000;
  name := 'abcdefgh';
  RandSeed := 42;
  writeln(Random(n), ' ', Random(n + 1), ' ', Random(999 + 1), ' ', Random(length(name)));
  writeln(Random(n shl 1), ' ', Random(trunc(n / 2)), ' ', Random(-10), ' ', Random:0:8);
  writeln(n / 8, n / 3, 0.5)
end.
