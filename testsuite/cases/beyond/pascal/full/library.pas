program Library1;
uses SysUtils, Math, Crt;
var
  s: string;
  n, code: integer;
  letters: array[1..3] of char;
begin
  s := 'cart';
  Insert('h', s, 2);
  Delete(s, 5, 9);
  letters := s;
  Val('12x', n, code);
  write(UpperCase(s), ' ', letters, ' ', code, ' ', Trim('  a b '), ' ', QuotedStr('o''k'), ' ');
  Str(Pi:0:3, s);
  write(s, ' ', StrToInt('-$10'), ' ', IntToHex(255, 4), ' ', FloatToStr(1 / 8), ' ');
  write(StringReplace('a-b-c', '-', '+', [rfReplaceAll]), Format(' %-3d|%5.1f|%s ', [7, 2.25, 'z']));
  writeln(Max(2, 9), ' ', Floor(-1.5), ' ', Power(2, 10):0:0, ' ', trunc(Log10(1000)), ' ', 3 ** 4)
end.
