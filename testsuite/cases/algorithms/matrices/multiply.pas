program Multiply;
var
  a: array[0..2, 0..2] of integer;
  b: array[0..2, 0..2] of integer;
  i, j, total, k: integer;
begin
  for i := 0 to 2 do
    for j := 0 to 2 do
    begin
      a[i, j] := i + j;
      b[i, j] := i * 3 + j
    end;
  for i := 0 to 2 do
  begin
    for j := 0 to 2 do
    begin
      total := 0;
      for k := 0 to 2 do
        total := total + a[i, k] * b[k, j];
      write(total, ' ')
    end;
    writeln
  end
end.
