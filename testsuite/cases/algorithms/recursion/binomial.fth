: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value total  0 value part
: choose { n inner -- n }
  inner 0=  inner n = or if
    1
  else
    n 1- inner 1- recurse n 1- inner recurse +
  then ;
: main
  read-number to total  read-number to part
  total part choose .  cr ;
main
