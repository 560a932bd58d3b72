: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 5 cells allot  a 5 cells erase
: a[] ( index -- addr ) cells a + ;
0 value least  0 value t
: main
  5 0 ?do read-number i a[] ! loop
  4 0 ?do
    i to least
    5 i 1+ ?do i a[] @ least a[] @ < if i to least then loop
    i a[] @ to t  least a[] @ i a[] !  t least a[] !
  loop
  5 0 ?do i a[] @ . loop
  cr ;
main
