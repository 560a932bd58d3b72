program Squares;
type
  Link = ^Node;
  Node = record value: integer; next: Link end;
var n: integer; list: Link;

function Build(n: integer): Link;
var first: Link;
begin
  if n = 0 then exit(nil);
  new(first);
  first^.value := n * n;
  first^.next := Build(n - 1);
  Build := first
end;

begin
  write('How many? ');
  readln(n);
  list := Build(n);
  while list <> nil do
  begin
    write(list^.value, ' ');
    list := list^.next
  end
end.
