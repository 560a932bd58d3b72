program Bodies;
{ Gravity among a few bodies, with vectors as records. }
type
  Vector = record x, y, z: real end;
  Body = record place, speed: Vector; mass: real end;
var
  sky: array[1..6] of Body;
  steps, i: integer;

function Minus(const a, b: Vector): Vector;
begin
  Result.x := a.x - b.x; Result.y := a.y - b.y; Result.z := a.z - b.z
end;

procedure AddScaled(var sum: Vector; const v: Vector; factor: real);
begin
  sum.x := sum.x + v.x * factor; sum.y := sum.y + v.y * factor; sum.z := sum.z + v.z * factor
end;

procedure Advance(time: real);
var i, j: integer; gap: Vector; square, pull: real;
begin
  for i := 1 to 6 do
    for j := i + 1 to 6 do
    begin
      gap := Minus(sky[i].place, sky[j].place);
      square := sqr(gap.x) + sqr(gap.y) + sqr(gap.z) + 1;
      pull := time / (square * sqrt(square));
      AddScaled(sky[i].speed, gap, -sky[j].mass * pull);
      AddScaled(sky[j].speed, gap, sky[i].mass * pull)
    end;
  for i := 1 to 6 do AddScaled(sky[i].place, sky[i].speed, time)
end;

begin
  readln(steps);
  for i := 1 to 6 do
    with sky[i] do
    begin
      place.x := i; place.y := i * i mod 5; place.z := i mod 2; mass := i
    end;
  for i := 1 to steps do Advance(1 / 1048576);
  writeln(sky[1].place.x:0:4)
end.
