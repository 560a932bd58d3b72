: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n  0 value total
: main
  read-number to n
  begin n 9 > while
    0 to total
    begin n 0> while total n 10 mod + to total  n 10 / to n repeat
    total to n  n .
  repeat
  cr ;
main
