program Strings;
var
  s, t: string;
begin
  readln(s);
  t := s;
  t[1] := upcase(t[1]);
  writeln(s + ' ' + t, ' ', length(s), ' ', s = t, ' ', s < 'prune');
  writeln(copy(s, 2, 2), ' ', pos('um', s), ' ', 'it''s':6)
end.
