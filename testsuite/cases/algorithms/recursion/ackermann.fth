: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value first  0 value second
: ack { m n -- n }
  m 0= if
    n 1+
  else
    n 0= if m 1- 1 recurse else m 1- m n 1- recurse recurse then
  then ;
: main
  read-number to first  read-number to second
  first second ack .  cr ;
main
