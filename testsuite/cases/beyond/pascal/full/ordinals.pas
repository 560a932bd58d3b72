program Ordinals;
type
  Suit = (Clubs, Hearts, Spades);
  Coin = (Cent = 1, Dime = 10);
var
  s: Suit;
  count: array[Suit] of 0..9;
  b: byte;
  small: shortint;
  n: integer;
begin
  for s in Suit do count[s] := 3 * ord(s);
  writeln(succ(Clubs), ' ', high(Suit):8, '|', count[Spades], ' ', Suit(0), ' ', ord(Dime));
  n := 300;
  b := n;
  small := n - 100;
  inc(b, 250);
  writeln(b, ' ', small, ' ', not b, ' ', n shl 2 or 3, ' ', n and $F xor %101, ' ', word(-n))
end.
