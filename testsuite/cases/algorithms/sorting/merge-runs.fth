: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 4 cells allot  a 4 cells erase
: a[] ( index -- addr ) cells a + ;
create b 4 cells allot  b 4 cells erase
: b[] ( index -- addr ) cells b + ;
0 value left  0 value right
: main
  4 0 ?do read-number i a[] ! loop
  4 0 ?do read-number i b[] ! loop
  0 to left  0 to right
  begin left 4 <  right 4 < and while
    left a[] @ right b[] @ <= if
      left a[] @ .  left 1+ to left
    else
      right b[] @ .  right 1+ to right
    then
  repeat
  begin left 4 < while left a[] @ .  left 1+ to left repeat
  begin right 4 < while right b[] @ .  right 1+ to right repeat
  cr ;
main
