begin write(7) end.
