program Types1;
var
  n: integer;
  a: array[1..3] of integer;
begin
  n := 'one'; { error }
  n := 7 / 2; { error }
  if n then writeln(n); { error }
  a[true] := 1; { error }
  n[1] := 2 { error }
end.
