: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value digits  0 value total  0 value weight
: main
  read-number to digits  0 to total  1 to weight
  begin digits 0> while
    total digits 10 mod weight * + to total  weight 2 * to weight
    digits 10 / to digits
  repeat
  total .  cr ;
main
