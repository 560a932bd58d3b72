program Calls;
var
  n: integer;

procedure clear(var x: integer);
begin
  x := 0
end;

begin
  clear(n, n); { error }
  clear(3); { error }
  n := clear(n) { error }
end.
