: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value index
: fib { n -- n }
  n 2 < if n else n 1- recurse n 2 - recurse + then ;
: main
  read-number to index  index fib .  cr ;
main
