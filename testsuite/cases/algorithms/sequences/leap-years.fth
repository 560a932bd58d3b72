: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value year
: main
  read-number to n
  n 0 ?do
    read-number to year
    year 400 mod 0=  year 4 mod 0=  year 100 mod 0= 0= and or if
      ." leap "
    else
      ." common "
    then
  loop
  cr ;
main
