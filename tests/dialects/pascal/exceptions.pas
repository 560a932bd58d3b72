program Exceptions;
uses SysUtils;
type
  EBank = class(Exception);
  EOverdrawn = class(EBank) end;
var
  zero, i: integer;
  cells: array[1..3] of integer;
  p: ^integer;
  small: 1..5;
  big: int64;

procedure Withdraw(amount: integer);
begin
  if amount > 10 then raise EOverdrawn.CreateFmt('%d is too much', [amount]);
  if amount < 0 then raise EBank.Create('negative')
end;

function FirstEven(const values: array of integer): integer;
var v: integer;
begin
  Result := -1;
  for v in values do
    try
      try
        if odd(v) then continue;
        exit(v)
      finally
        write('[', v, ']')
      end
    except
      write('never')
    end
end;

function Depth(n: integer): integer;
var kept: string;
begin
  kept := IntToStr(n);
  try
    if n = 0 then Result := 1 div zero else Result := Depth(n - 1)
  except
    on EDivByZero do
      if n < 2 then begin write('again', kept, ' '); raise end else Result := n
  end
end;

begin
  zero := 0;
  for i := -1 to 1 do
    try
      Withdraw(i * 20);
      writeln('fine')
    except
      on e: EOverdrawn do writeln('overdrawn: ', e.Message);
      on e: Exception do writeln(e.ClassName, ' ', e is EBank, ' ', e is EOverdrawn, ' ', (e as EBank).Message)
    end;
  writeln(FirstEven([1, 3, 4, 6]));
  writeln(Depth(4));
  p := nil;
  big := High(int64);
  for i := 1 to 7 do
    try
      case i of
        1: writeln(i div zero);
        2: cells[i + 2] := 0;
        3: writeln(p^);
        4: small := i + 2;
        5: writeln(big + i);
        6: writeln(StrToInt('six'));
        7: break
      end
    except
      on e: EIntError do writeln('integer: ', e.ClassName, ': ', e.Message)
      else writeln('other')
    end;
  try
    try
      try raise EBank.Create('first') except on e: EBank do begin e.Message := e.Message + '!'; raise end end
    finally
      try cells[zero] := 1 except writeln('inner') end
    end
  except
    on e: EBank do writeln(e.Message)
  end
end.
