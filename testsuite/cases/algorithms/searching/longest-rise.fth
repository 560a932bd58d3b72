: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value previous  0 value run  0 value best  0 value x
: main
  read-number to n  0 to previous  0 to run  0 to best
  n 0 ?do
    read-number to x
    x previous > if run 1+ to run else 1 to run then
    run best > if run to best then
    x to previous
  loop
  best .  cr ;
main
