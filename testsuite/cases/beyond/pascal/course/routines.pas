program Routines;
var
  a, b: integer;

procedure exchange(var x, y: integer);
var
  t: integer;
begin
  t := x;
  x := y;
  y := t
end;

function power(base, exponent: integer): integer;
begin
  if exponent = 0 then power := 1 else power := base * power(base, exponent - 1)
end;

function seven: integer;
begin
  seven := 7
end;

begin
  a := 2;
  b := seven;
  exchange(a, b);
  writeln(a, ' ', b, ' ', power(a, b))
end.
