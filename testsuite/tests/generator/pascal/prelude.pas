program Generated;
type
  Row = array[1..3] of integer;
  Bits = set of 0..7;
  Ints = array of integer;
  Item = record n: integer; c: char; s: string; r: Row; b: Bits; list: Ints end;
  Items = array of Item;
  Link = ^Node;
  Node = record n: integer; held: Item; next: Link end;
  Unary = function(n: integer): integer;
var
  seed: integer;

function Twice(n: integer): integer; begin Twice := 2 * n mod 1000 end;
function Negate(n: integer): integer; begin Negate := -n end;
function Next: integer; begin seed := (seed * 7 + 3) mod 101; Next := seed end;

{ Each gives a variable a value with no empty string, no array shorter than 2 and no nil in it. }
procedure StartInteger(out v: integer; k: integer); begin v := k end;
procedure StartChar(out v: char; k: integer); begin v := chr(97 + k mod 26) end;
procedure StartString(out v: string; k: integer); begin v := 'w' + chr(97 + k mod 26) end;
procedure StartRow(out v: Row; k: integer); begin v[1] := k; v[2] := k + 1; v[3] := -k end;
procedure StartBits(out v: Bits; k: integer); begin v := [k mod 8] + [2..3] end;
procedure StartInts(out v: Ints; k: integer); begin SetLength(v, 2); v[0] := k; v[1] := 5 end;
procedure StartUnary(out v: Unary; k: integer); begin if odd(k) then v := @Twice else v := @Negate end;
procedure StartItem(out v: Item; k: integer);
begin
  v.n := k; v.c := 'i'; StartString(v.s, k); StartRow(v.r, k); StartBits(v.b, k); StartInts(v.list, k)
end;
procedure StartItems(out v: Items; k: integer);
begin SetLength(v, 2); StartItem(v[0], k); StartItem(v[1], k + 1) end;
procedure StartLink(out v: Link; k: integer);
begin New(v); v^.n := k; StartItem(v^.held, k); v^.next := v end;

procedure GrowItems(var v: Items);
begin
  if length(v) < 6 then begin SetLength(v, length(v) + 1); StartItem(v[high(v)], Next) end
  else SetLength(v, 2)
end;

function Sum(const v: array of integer): integer;
var i: integer;
begin
  result := 0;
  for i := low(v) to high(v) do result := (result * 3 + v[i]) mod 1000
end;

procedure ShowInteger(v: integer); begin write(v, ' ') end;
procedure ShowChar(v: char); begin write(v, ' ') end;
procedure ShowString(const v: string); begin write(v, ' ') end;
procedure ShowRow(const v: Row); begin write(Sum(v), ' ') end;
procedure ShowBits(v: Bits); var i: integer; begin for i in v do write(i); write(' ') end;
procedure ShowInts(const v: Ints); begin write(length(v), ':', Sum(v), ' ') end;
procedure ShowUnary(v: Unary); begin write(v(7), ' ') end;
procedure ShowItem(const v: Item);
begin write(v.n, v.c, v.s); ShowRow(v.r); ShowBits(v.b); ShowInts(v.list) end;
procedure ShowItems(const v: array of Item); var i: integer; begin for i := 0 to high(v) do ShowItem(v[i]) end;
procedure ShowLink(v: Link); begin write(v^.n, '>', v^.next^.n, ' '); ShowItem(v^.held) end;
