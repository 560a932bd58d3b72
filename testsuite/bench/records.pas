{ Records and var parameters: bodies that bounce in a box. }
type
  Axis = record place, speed: integer end;
  Body = record x, y: Axis; bounces: integer end;
var
  bodies: array[1..500] of Body;
  rounds, round, i, total: integer;

procedure Advance(var a: Axis; var bounces: integer);
begin
  a.place := a.place + a.speed;
  if (a.place < 0) or (a.place > 1000) then
  begin
    a.speed := -a.speed;
    bounces := bounces + 1
  end
end;

begin
  readln(rounds);
  for i := 1 to 500 do
    with bodies[i] do
    begin
      x.place := i; x.speed := i mod 7 + 1;
      y.place := 2 * i; y.speed := i mod 11 - 5;
      bounces := 0
    end;
  for round := 1 to rounds do
    for i := 1 to 500 do
    begin
      Advance(bodies[i].x, bodies[i].bounces);
      Advance(bodies[i].y, bodies[i].bounces)
    end;
  total := 0;
  for i := 1 to 500 do total := total + bodies[i].bounces;
  writeln(total)
end.
