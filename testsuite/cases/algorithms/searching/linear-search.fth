: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 6 cells allot  a 6 cells erase
: a[] ( index -- addr ) cells a + ;
0 value wanted  0 value found
: main
  6 0 ?do read-number i a[] ! loop
  read-number to wanted  0 to found
  6 0 ?do i a[] @ wanted =  found 0= and if i 1+ to found then loop
  ." position "  found .  cr ;
main
