: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value x  0 value d
: main
  read-number to n
  n 0 ?do
    read-number to x  2 to d
    begin d d * x <=  x d mod 0<> and while d 1+ to d repeat
    x 1 >  d d * x > and if ." yes " else ." no " then
  loop
  cr ;
main
