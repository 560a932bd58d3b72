: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create m 6 cells allot  m 6 cells erase
: m[] ( row column -- addr ) swap 3 * + cells m + ;
: main
  2 0 ?do 3 0 ?do read-number j i m[] ! loop loop
  3 0 ?do
    2 0 ?do i j m[] @ . loop
    cr
  loop ;
main
