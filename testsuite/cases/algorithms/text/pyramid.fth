: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n
: main
  read-number to n
  n 0 ?do
    n i - 1- 0 ?do ."  " loop
    2 i * 1+ 0 ?do ." *" loop
    cr
  loop ;
main
