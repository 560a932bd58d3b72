: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value discs
: shift { n start goal -- }
  n 0> if
    n 1- start 6 start - goal - recurse  start .  ." -> "  goal .
    cr  n 1- 6 start - goal - goal recurse
  then ;
: main
  read-number to discs  discs 1 3 shift ;
main
