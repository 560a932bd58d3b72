: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value best  0 value second  0 value x
: main
  read-number to n  0 to best  0 to second
  n 0 ?do
    read-number to x
    x best > if
      best to second  x to best
    else
      x second >  x best <> and if x to second then
    then
  loop
  second .  cr ;
main
