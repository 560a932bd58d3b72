program Files;
uses SysUtils;
type
  Colour = (red, green);
  Item = record
    name: string[7];
    count: integer;
    price: real;
    ratio: single;
    wide: extended;
    marks: array[1..2] of -5..5;
    letters: set of 'a'..'z';
    case shade: Colour of
      red: (sign: char);
      green: (big: int64; ok: boolean)
  end;
var
  items: file of Item;
  bytes: file of byte;
  notes: text;
  one: Item;
  line: string;
  b: byte;
  n, sum: integer;
  x: real;
begin
  Assign(notes, 'notes.txt');
  {$I-} Reset(notes); {$I+}
  writeln(IOResult, ' ', IOResult, ' ', FileExists('notes.txt'));
  Rewrite(notes);
  writeln(notes, 12, ' ', 2.5:0:2, ' olá');
  Close(notes);
  Append(notes);
  write(notes, 'last');
  Close(notes);
  Rename(notes, 'kept.txt');
  Reset(notes);
  readln(notes, n, x, line);
  writeln(n, x:5:1, line, Eof(notes));
  readln(notes, line);
  writeln(line, Eof(notes));
  {$I-} writeln(notes, 1); {$I+}
  writeln(IOResult);
  Close(notes);
  Erase(notes);
  writeln(FileExists('kept.txt'));

  Assign(items, 'items.dat');
  Rewrite(items);
  for n := 1 to 3 do
  begin
    FillChar(one, SizeOf(one), 0);
    with one do
    begin
      name := 'item' + IntToStr(n);
      count := -n;
      price := n / 4;
      ratio := -n / 8;
      wide := n * 1024.5;
      marks[2] := -n;
      letters := ['a', chr(ord('w') + n)];
      shade := Colour(n mod 2);
      if shade = red then sign := '+' else begin big := 1 shl 20 * n; ok := true end
    end;
    write(items, one)
  end;
  Seek(items, 1);
  read(items, one);
  writeln(one.name, one.count:3, one.price:5:2, one.ratio:6:2, one.wide:8:1, one.marks[2]:3, 'y' in one.letters, one.sign);
  writeln(FilePos(items), ' ', FileSize(items), ' ', SizeOf(Item));
  Close(items);

  { Every byte counts towards the sum by its place, so the layouts must be the same. }
  Assign(bytes, 'items.dat');
  Reset(bytes);
  sum := 0;
  while not Eof(bytes) do begin read(bytes, b); sum := (sum * 31 + b) mod 1000003 end;
  writeln(FileSize(bytes), ' ', sum);
  try read(bytes, b) except on e: EInOutError do writeln(e.ErrorCode) end;
  Close(bytes);
  Erase(bytes);

  Flush(output);
  Assign(output, 'out.txt');
  Rewrite(output);
  writeln('elsewhere');
  Close(output);
  Assign(output, '');
  Rewrite(output);
  Assign(input, 'out.txt');
  Reset(input);
  readln(line);
  writeln(line)
end.
