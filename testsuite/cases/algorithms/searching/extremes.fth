: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value least  0 value most  0 value x
: main
  read-number to n  read-number to least  least to most
  n 1 ?do
    read-number to x
    x least < if x to least then
    x most > if x to most then
  loop
  least .  most .  cr ;
main
