create struck 41 cells allot  struck 41 cells erase
: struck[] ( index -- addr ) cells struck + ;
0 value m
: main
  41 2 ?do
    i struck[] @ 0= if
      i .  i i * to m
      begin m 40 <= while 1 m struck[] !  m i + to m repeat
    then
  loop
  cr ;
main
