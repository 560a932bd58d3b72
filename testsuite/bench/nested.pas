{ Nested routines that reach outer variables: counting partitions. }
var n: integer;

function Partitions(whole: integer): integer;
var count, left: integer;

  procedure Split(largest: integer);
  var part: integer;
  begin
    if left = 0 then count := count + 1;
    if largest > left then largest := left;
    for part := 1 to largest do
    begin
      left := left - part;
      Split(part);
      left := left + part
    end
  end;

begin
  count := 0; left := whole;
  Split(whole);
  Partitions := count
end;

begin
  readln(n);
  writeln(Partitions(n))
end.
