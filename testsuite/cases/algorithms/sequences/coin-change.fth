: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create ways 21 cells allot  ways 21 cells erase
: ways[] ( index -- addr ) cells ways + ;
0 value amount  0 value coin
: main
  read-number to amount  1 0 ways[] !  1 to coin
  begin coin 8 <= while
    amount 1+ coin ?do i ways[] @ i coin - ways[] @ + i ways[] ! loop
    coin 2 * to coin
  repeat
  amount ways[] @ .  cr ;
main
