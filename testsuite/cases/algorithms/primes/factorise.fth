: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value d
: main
  read-number to n  2 to d
  begin n 1 > while
    n d mod 0= if d .  n d / to n else d 1+ to d then
  repeat
  cr ;
main
