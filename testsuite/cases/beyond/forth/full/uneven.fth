: pile ( n -- 1 .. n ) 1+ 1 ?do i loop ;
: sum ( n1 .. -- n ) depth 1 ?do + loop ;
: describe ( n -- ) ?dup if . else ." none " then ;
4 pile .s 2 pick . 3 roll . sum describe 0 describe cr
