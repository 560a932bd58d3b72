: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value a  0 value b  0 value product  0 value t
: main
  read-number to a  read-number to b  a b * to product
  begin b 0<> while a b mod to t  b to a  t to b repeat
  a .  product a / .  cr ;
main
