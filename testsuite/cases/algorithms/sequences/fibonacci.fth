: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value a  0 value b  0 value t
: main
  read-number to n  0 to a  1 to b
  n 0 ?do a .  a b + to t  b to a  t to b loop
  cr ;
main
