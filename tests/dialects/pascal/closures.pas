{$mode delphi}
{$modeswitch nestedprocvars}
program Closures;
type Thunk = function: integer is nested;

{ Knuth's man or boy. }
function A(k: integer; x1, x2, x3, x4, x5: Thunk): integer;
  function B: integer;
  begin
    k := k - 1;
    B := A(k, B, x1, x2, x3, x4)
  end;
begin
  if k <= 0 then A := x4() + x5() else A := B()
end;

function One: integer; begin One := 1 end;
function MinusOne: integer; begin MinusOne := -1 end;
function Zero: integer; begin Zero := 0 end;

type Visitor = procedure(n: integer) is nested;

procedure Each(last: integer; visit: Visitor);
var n: integer;
begin
  for n := 1 to last do visit(n)
end;

procedure Spell(var text: string; last: integer);
var parts: record count: integer end;
  procedure Add(n: integer);
  begin
    text := text + chr(64 + n);
    inc(parts.count)
  end;
begin
  parts.count := 0;
  Each(last, Add);
  write(parts.count, ' ')
end;

procedure Outer;
var own: string;
begin
  own := '>';
  Spell(own, 3);
  writeln(own)
end;

begin
  writeln(A(10, One, MinusOne, MinusOne, One, Zero));
  Outer
end.
