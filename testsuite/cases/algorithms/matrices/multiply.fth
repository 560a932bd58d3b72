create a 9 cells allot  a 9 cells erase
: a[] ( row column -- addr ) swap 3 * + cells a + ;
create b 9 cells allot  b 9 cells erase
: b[] ( row column -- addr ) swap 3 * + cells b + ;
0 value total
: main
  3 0 ?do 3 0 ?do j i + j i a[] !  j 3 * i + j i b[] ! loop loop
  3 0 ?do
    3 0 ?do
      0 to total
      3 0 ?do total k i a[] @ i j b[] @ * + to total loop
      total .
    loop
    cr
  loop ;
main
