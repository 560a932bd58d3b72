: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 6 cells allot  a 6 cells erase
: a[] ( index -- addr ) cells a + ;
0 value t
: main
  6 0 ?do read-number i a[] ! loop
  5 0 ?do
    5 i - 0 ?do
      i a[] @ i 1+ a[] @ > if
        i a[] @ to t  i 1+ a[] @ i a[] !  t i 1+ a[] !
      then
    loop
  loop
  6 0 ?do i a[] @ . loop
  cr ;
main
