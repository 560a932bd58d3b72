{$mode iso}
program LongJumps(output);
label 99;

procedure Level(n: integer; procedure escape);
label 1;
  procedure Here;
  begin
    goto 1
  end;
begin
  if n = 3 then escape
  else if n = 1 then Level(n + 1, Here)
  else Level(n + 1, escape);
  writeln('passed ', n:1);
1:
  writeln('landed ', n:1)
end;

procedure Stop;
begin
  goto 99
end;

begin
  Level(0, Stop);
  Level(2, Stop);
  writeln('never');
99:
  writeln('end')
end.
