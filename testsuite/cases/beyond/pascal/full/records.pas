program Records;
type
  Point = record x, y: integer end;
  Shape = record
    centre: Point;
    case round: boolean of
      true: (radius: integer);
      false: (side: integer)
  end;
const
  Origin: Point = (x: 1; y: 2);
  Names: array[boolean] of string[6] = ('square', 'circle');
var
  one, other: Shape;

function moved(p: Point; by: integer = 10): Point;
begin
  p.x += by;
  Result := p
end;

begin
  with one, centre do
  begin
    centre := moved(Origin);
    round := true;
    radius := x + y
  end;
  other := one;
  other.centre.y := 0;
  writeln(Names[one.round], ' ', one.radius, ' ', one.centre.y, ' ', Origin.x, ' ', moved(Origin, 1).x)
end.
