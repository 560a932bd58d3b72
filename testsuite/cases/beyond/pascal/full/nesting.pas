program Nesting;
type
  Step = function(n: integer): integer;

function isEven(n: integer): boolean; forward;

function isOdd(n: integer): boolean;
begin
  isOdd := (n > 0) and isEven(n - 1)
end;

function isEven(n: integer): boolean;
begin
  if n = 0 then exit(true);
  isEven := isOdd(n - 1)
end;

function square(n: integer): integer;
begin
  square := n * n
end;

function total(last: integer; f: Step): integer;
const
  calls: integer = 0;

  procedure add(n: integer);
    procedure note;
    begin
      Result := Result + f(n)
    end;
  begin
    note;
    if n < last then add(n + 1)
  end;

begin
  inc(calls);
  Result := 100 * calls;
  add(1)
end;

procedure show(n: integer); overload;
begin
  write('integer ')
end;

procedure show(const s: string); overload;
begin
  write('string ')
end;

begin
  show(1);
  show('c');
  write(total(2, @square), ' ');
  writeln(total(3, @square), ' ', isOdd(7))
end.
