: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create m 9 cells allot  m 9 cells erase
: m[] ( row column -- addr ) swap 3 * + cells m + ;
0 value total
: main
  0 to total
  3 0 ?do 3 0 ?do read-number j i m[] ! loop loop
  3 0 ?do
    total 0 i m[] @ 1 i 1+ 3 mod m[] @ 2 i 2 + 3 mod m[] @ * 1 i 2 + 3 mod m[] @ 2 i 1+ 3 mod m[] @ * - * + to total
  loop
  total .  cr ;
main
