: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 7 cells allot  a 7 cells erase
: a[] ( index -- addr ) cells a + ;
0 value item  0 value right  0 value moving
: main
  7 0 ?do
    read-number to item  i to right  1 to moving
    begin right 0>  moving 1 = and while
      right 1- a[] @ item > if
        right 1- a[] @ right a[] !  right 1- to right
      else
        0 to moving
      then
    repeat
    item right a[] !
  loop
  7 0 ?do i a[] @ . loop
  cr ;
main
