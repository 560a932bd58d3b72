create t 36 cells allot  t 36 cells erase
: t[] ( row column -- addr ) swap 6 * + cells t + ;
: main
  6 0 ?do
    1 i 0 t[] !
    i 1+ 1 ?do j 1- i 1- t[] @ j 1- i t[] @ + j i t[] ! loop
    i 1+ 0 ?do j i t[] @ . loop
    cr
  loop ;
main
