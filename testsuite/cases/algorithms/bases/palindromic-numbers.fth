: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value x  0 value rest  0 value mirror
: main
  read-number to n
  n 0 ?do
    read-number to x  x to rest  0 to mirror
    begin rest 0> while
      mirror 10 * rest 10 mod + to mirror  rest 10 / to rest
    repeat
    mirror x = if ." yes " else ." no " then
  loop
  cr ;
main
