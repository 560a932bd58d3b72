program Ledger;
{ Lines of comma-separated values: made, split, parsed and formatted. }
uses SysUtils;
type Entry = record account: string[20]; units: integer; price: real end;
var
  lines, i, size: integer;
  e: Entry;
  total: real;

function Field(var rest: string): string;
var comma: integer;
begin
  comma := pos(',', rest);
  if comma = 0 then comma := length(rest) + 1;
  Field := Trim(copy(rest, 1, comma - 1));
  Delete(rest, 1, comma)
end;

function Parse(line: string): Entry;
var code: integer;
begin
  Result.account := UpperCase(Field(line));
  Result.units := StrToInt(Field(line));
  Val(Field(line), Result.price, code)
end;

var price: string;
begin
  readln(lines);
  total := 0;
  size := 0;
  for i := 1 to lines do
  begin
    Str(i mod 4000 / 4:0:2, price);
    e := Parse('account' + IntToStr(i mod 50) + ', ' + IntToStr(i mod 13) + ', ' + price);
    total := total + e.units * e.price;
    size := size + length(Format('%-12s %5d', [e.account, e.units]))
  end;
  writeln(total:0:2, ' ', size)
end.
