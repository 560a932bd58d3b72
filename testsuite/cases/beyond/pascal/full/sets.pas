program Sets;
const
  Vowels = ['a', 'e', 'i', 'o', 'u'];
var
  seen: set of char;
  low, odds: set of 1..40;
  c: char;
  n: integer;
begin
  seen := [];
  for c in 'sequoia tree' do seen := seen + [c];
  for c in seen - Vowels do write(c);
  n := 33;
  low := [1..4, n];
  odds := [1, 3, 5, n..n];
  exclude(odds, 1);
  for n in low * odds do write(' ', n);
  for n in low >< odds do write(' ', -n);
  writeln(' ', Vowels <= seen, ' ', low = odds, ' ', 400 in low)
end.
