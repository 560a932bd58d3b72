: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create tally 10 cells allot  tally 10 cells erase
: tally[] ( index -- addr ) cells tally + ;
0 value n  0 value digit
: main
  read-number to n
  n 0 ?do read-number to digit  digit tally[] @ 1+ digit tally[] ! loop
  10 0 ?do i tally[] @ 0 ?do j . loop loop
  cr ;
main
