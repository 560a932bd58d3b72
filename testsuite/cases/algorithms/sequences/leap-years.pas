program LeapYears;
var
  n, i, year: integer;
begin
  readln(n);
  for i := 0 to n - 1 do
  begin
    readln(year);
    if (year mod 400 = 0) or ((year mod 4 = 0) and not (year mod 100 = 0)) then
      write('leap ')
    else
      write('common ')
  end;
  writeln
end.
