: down 0 6 do i . -3 +loop ;
: first-square 99 1 do i i * 50 > if i . leave then loop ;
: name case 1 of ." one " endof 2 of ." two " endof ." many " endcase ;
: early 5 0 do i 2 = if unloop exit then i . loop ;
: launch 2 for i . next ;
down first-square 2 name 7 name early launch cr
