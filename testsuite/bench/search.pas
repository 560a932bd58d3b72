program Search;
{ A balanced search tree, with rotations through var parameters. }
type
  Tree = ^Node;
  Node = record key, height: integer; left, right: Tree end;
var
  root: Tree;
  seed: int64;
  rounds, round, i, found: integer;

function Height(t: Tree): integer;
begin
  if t = nil then Height := 0 else Height := t^.height
end;

procedure Measure(t: Tree);
begin
  if Height(t^.left) > Height(t^.right) then t^.height := Height(t^.left) + 1
  else t^.height := Height(t^.right) + 1
end;

procedure TurnLeft(var t: Tree);
var top: Tree;
begin
  top := t^.right; t^.right := top^.left; top^.left := t;
  Measure(t); Measure(top); t := top
end;

procedure TurnRight(var t: Tree);
var top: Tree;
begin
  top := t^.left; t^.left := top^.right; top^.right := t;
  Measure(t); Measure(top); t := top
end;

procedure Add(var t: Tree; key: integer);
begin
  if t = nil then
  begin
    new(t); t^.key := key; t^.left := nil; t^.right := nil
  end
  else if key < t^.key then Add(t^.left, key)
  else if key > t^.key then Add(t^.right, key)
  else inc(found);
  Measure(t);
  if Height(t^.left) > Height(t^.right) + 1 then
  begin
    if Height(t^.left^.right) > Height(t^.left^.left) then TurnLeft(t^.left);
    TurnRight(t)
  end
  else if Height(t^.right) > Height(t^.left) + 1 then
  begin
    if Height(t^.right^.left) > Height(t^.right^.right) then TurnRight(t^.right);
    TurnLeft(t)
  end
end;

procedure Fell(t: Tree);
begin
  if t <> nil then begin Fell(t^.left); Fell(t^.right); dispose(t) end
end;

begin
  readln(rounds);
  seed := 13;
  found := 0;
  for round := 1 to rounds do
  begin
    root := nil;
    for i := 1 to 10000 do
    begin
      seed := seed * 48271 mod 2147483647;
      Add(root, seed mod 20000)
    end;
    Fell(root)
  end;
  writeln(found)
end.
