{$mode iso}
program IsoFiles(output);
type Point = record x, y: integer end;
var
  points: file of Point;
  notes: text;
  i: integer;

function Sum(last: integer): integer;
var own: file of integer; n, total: integer;
begin
  rewrite(own);
  for n := 1 to last do write(own, n);
  reset(own);
  total := 0;
  while not eof(own) do begin total := total + own^; get(own) end;
  Sum := total
end;

begin
  rewrite(points);
  for i := 1 to 3 do begin points^.x := i; points^.y := i * i; put(points) end;
  reset(points);
  while not eof(points) do
  begin
    with points^ do writeln(x:2, y:2);
    get(points)
  end;
  rewrite(notes);
  notes^ := 'a';
  put(notes);
  writeln(notes, 'b', 12:3);
  reset(notes);
  while not eoln(notes) do begin write(notes^); get(notes) end;
  writeln;
  for i := 1 to 300 do if Sum(4) <> 10 then writeln('wrong');
  writeln(Sum(100))
end.
