: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
0 value n
: main
  read-number to n
  begin n 1000 >= while ." M"  n 1000 - to n repeat
  n 900 >= if ." CM"  n 900 - to n then
  n 500 >= if ." D"  n 500 - to n then
  n 400 >= if ." CD"  n 400 - to n then
  begin n 100 >= while ." C"  n 100 - to n repeat
  n 90 >= if ." XC"  n 90 - to n then
  n 50 >= if ." L"  n 50 - to n then
  n 40 >= if ." XL"  n 40 - to n then
  begin n 10 >= while ." X"  n 10 - to n repeat
  n 9 = if ." IX"  0 to n then
  n 5 >= if ." V"  n 5 - to n then
  n 4 = if ." IV"  0 to n then
  n 0 ?do ." I" loop
  cr ;
main
