: sign ( n -- ) dup 0< if drop ." minus " else 0> if ." plus " else ." zero " then then ;
: countdown ( n -- ) begin dup . 1- dup 0= until drop ;
: halves ( n -- ) begin dup 1 > while 2 / dup . repeat drop ;
: table ( -- ) 3 1 do 3 1 do i j * . loop loop ;
: evens ( -- ) 10 0 do i . 4 +loop ;
-4 sign 0 sign 9 sign 3 countdown 20 halves table evens cr
