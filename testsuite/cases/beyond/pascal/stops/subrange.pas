var day: 1..7;
begin
  day := 7;
  inc(day) { stops }
end.
