program Jumps;
label 10, done;
var
  i: integer;
  word1: string;
begin
  i := 0;
10:
  inc(i);
  if i < 3 then goto 10;
  for word1 in ['skip', 'keep', 'stop', 'late'] do
    case word1 of
      'skip': continue;
      'stop': break;
    else
      write(i, ' ')
    end;
  goto done;
  write('never');
done:
  writeln('done');
  halt;
  writeln('never')
end.
