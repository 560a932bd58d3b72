: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value x  0 value n  0 value modulus  0 value power
: main
  read-number to x  read-number to n  read-number to modulus
  1 to power
  begin n 0> while
    n 2 mod 1 = if power x * modulus mod to power then
    x x * modulus mod to x  n 2 / to n
  repeat
  power .  cr ;
main
