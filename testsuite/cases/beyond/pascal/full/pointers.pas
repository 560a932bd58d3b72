program Pointers;
type
  Link = ^Node;
  Node = record value: integer; next: Link end;
var
  head, node1: Link;
  tail: ^Link;
  n: integer;

procedure double(var n: integer);
var
  p: ^integer;
begin
  p := @n;
  p^ := 2 * p^
end;

function twice(n: integer): integer;
begin
  double(n);
  twice := n
end;

begin
  head := nil;
  tail := @head;
  for n := 1 to 3 do
  begin
    new(tail^);
    tail^^.value := twice(n);
    tail^^.next := nil;
    tail := @tail^^.next
  end;
  while assigned(head) do
  begin
    write(head^.value, ' ', tail = @head^.next, ' ');
    node1 := head;
    head := head^.next;
    dispose(node1)
  end;
  writeln
end.
