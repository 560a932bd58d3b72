\ Random numbers, in the same sequence as Gforth's: a linear congruential generator on a whole cell.

variable seed
272958469 constant generator

: rnd ( -- u ) generator seed @ * 1+ seed ! seed @ ;
\ The high cell of the product scales the number to the range.
: random ( n -- 0..n-1 ) rnd um* swap drop ;
