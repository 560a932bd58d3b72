program FizzBuzz;
var
  n: integer;
begin
  for n := 1 to 15 do
    if n mod 15 = 0 then
      write('FizzBuzz ')
    else if n mod 3 = 0 then
      write('Fizz ')
    else if n mod 5 = 0 then
      write('Buzz ')
    else
      write(n, ' ');
  writeln
end.
