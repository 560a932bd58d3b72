: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 16 cells allot  a 16 cells erase
: a[] ( index -- addr ) cells a + ;
0 value n  0 value wanted  0 value first  0 value last  0 value middle
: main
  16 0 ?do i i * i a[] ! loop
  read-number to n
  n 0 ?do
    read-number to wanted  0 to first  15 to last
    begin first last < while
      first last + 2 / to middle
      middle a[] @ wanted < if middle 1+ to first else middle to last then
    repeat
    first a[] @ wanted = if first . else ." none " then
  loop
  cr ;
main
