program Reading;
var
  a, b: integer;
  x: real;
  c, d: char;
  s: string;
  short: string[3];
begin
  readln(a, b, x);
  read(c, d);
  readln(s);
  read(short);
  writeln(a + b, ' ', x:0:1, ' ', d, c, ' [', s, '] ', short, ' ', eoln)
end.
