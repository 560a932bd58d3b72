: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create bits 32 cells allot  bits 32 cells erase
: bits[] ( index -- addr ) cells bits + ;
0 value n  0 value used
: main
  read-number to n  0 to used
  begin n 0> while
    n 2 mod used bits[] !  n 2 / to n  used 1+ to used
  repeat
  begin used 0> while used 1- to used  used bits[] @ . repeat
  cr ;
main
