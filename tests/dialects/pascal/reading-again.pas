program ReadingAgain;
uses SysUtils;
var n, code: integer;
begin
  repeat
    {$I-} readln(n); {$I+}
    code := IOResult;
    writeln(code)
  until code = 0;
  writeln(n);
  try
    readln(n)
  except
    on e: EInOutError do writeln(e.ErrorCode, ' ', e.Message)
  end;
  readln(n);
  writeln(n)
end.
