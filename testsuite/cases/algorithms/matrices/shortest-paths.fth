: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create d 16 cells allot  d 16 cells erase
: d[] ( row column -- addr ) swap 4 * + cells d + ;
: main
  4 0 ?do 4 0 ?do read-number j i d[] ! loop loop
  4 0 ?do
    4 0 ?do
      4 0 ?do
        j k d[] @ k i d[] @ + j i d[] @ < if
          j k d[] @ k i d[] @ + j i d[] !
        then
      loop
    loop
  loop
  4 0 ?do
    4 0 ?do j i d[] @ . loop
    cr
  loop ;
main
