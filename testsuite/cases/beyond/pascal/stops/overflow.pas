var n: integer;
begin
  n := 3;
  while true do
    n := n * n { stops }
end.
