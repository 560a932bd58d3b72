: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value product
: main
  read-number to n  1 to product
  n 1+ 1 ?do product i * to product loop
  product .  cr ;
main
