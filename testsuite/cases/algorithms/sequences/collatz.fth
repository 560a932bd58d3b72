: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value steps  0 value peak
: main
  read-number to n  0 to steps  n to peak
  begin n 1 <> while
    n 2 mod 0= if n 2 / to n else 3 n * 1+ to n then
    n peak > if n to peak then
    steps 1+ to steps
  repeat
  steps .  peak .  cr ;
main
