0 value total
: main
  30 2 ?do
    0 to total
    i 2 / 1+ 1 ?do j i mod 0= if total i + to total then loop
    total i = if i . then
  loop
  cr ;
main
