program Waves;
{ A Fourier transform of complex records, and a product of dynamic matrices. }
type
  Complex = record re, im: double end;
  Matrix = array of array of double;
const Size = 1024;
var
  signal: array[0..Size - 1] of Complex;
  m: Matrix;
  rounds, round, i, j: integer;
  total: double;

function Times(a, b: Complex): Complex;
begin
  Times.re := a.re * b.re - a.im * b.im;
  Times.im := a.re * b.im + a.im * b.re
end;

procedure Transform(var x: array of Complex);
var half, start, k: integer; turn, twist, gap: Complex;
begin
  half := length(x) div 2;
  while half >= 1 do
  begin
    turn.re := cos(pi / half); turn.im := -sin(pi / half);
    start := 0;
    while start < length(x) do
    begin
      twist.re := 1; twist.im := 0;
      for k := start to start + half - 1 do
      begin
        gap.re := x[k].re - x[k + half].re; gap.im := x[k].im - x[k + half].im;
        x[k].re := x[k].re + x[k + half].re; x[k].im := x[k].im + x[k + half].im;
        x[k + half] := Times(gap, twist);
        twist := Times(twist, turn)
      end;
      start := start + 2 * half
    end;
    half := half div 2
  end
end;

function Square(const a: Matrix): Matrix;
var i, j, k: integer;
begin
  Result := nil;
  SetLength(Result, length(a), length(a));
  for i := 0 to high(a) do
    for j := 0 to high(a) do
      for k := 0 to high(a) do Result[i, j] := Result[i, j] + a[i, k] * a[k, j]
end;

begin
  readln(rounds);
  SetLength(m, 24, 24);
  total := 0;
  for round := 1 to rounds do
  begin
    for i := 0 to Size - 1 do begin signal[i].re := (i + round) mod 9; signal[i].im := 0 end;
    Transform(signal);
    for i := 0 to 23 do
      for j := 0 to 23 do m[i, j] := signal[i * 24 + j].re / Size;
    total := total + Square(m)[0, 0]
  end;
  writeln(total:0:1)
end.
