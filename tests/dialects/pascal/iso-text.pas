{$mode iso}
program IsoText(input, output);
var
  n: integer;
  x: real;
  ch: char;
  word: packed array[1..4] of char;
  letters: array[0..9] of char;
begin
  read(n, ch, x);
  writeln(n, ch:2, x, x:9, x:6:2);
  readln;
  for n := 0 to 9 do read(letters[n]);
  pack(letters, 2, word);
  writeln(word, '|', word:2, '|', word:6, '|', true, false:2);
  unpack(word, letters, 6);
  writeln(letters[9], input^, eoln);
  n := -7;
  writeln(n mod 3:1, -7 mod 3:3, round(2.5):2, round(-2.5):3)
end.
