: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value first  0 value last  0 value middle
: main
  read-number to n  0 to first  n 2 / 1+ to last
  begin first last < while
    first last + 1+ 2 / to middle
    middle n middle / <= if middle to first else middle 1- to last then
  repeat
  first .  cr ;
main
