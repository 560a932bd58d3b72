create m 9 cells allot  m 9 cells erase
: m[] ( row column -- addr ) swap 3 * + cells m + ;
0 value left  0 value right
: main
  0 to left  1 to right
  10 1 ?do
    i left right m[] !
    i 3 mod 0= if
      left 1+ 3 mod to left
    else
      left 2 + 3 mod to left  right 1+ 3 mod to right
    then
  loop
  3 0 ?do
    3 0 ?do j i m[] @ . loop
    cr
  loop ;
main
