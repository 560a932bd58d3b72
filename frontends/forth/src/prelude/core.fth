\ Stacks, arithmetic, loops and exceptions.

: nip ( a b -- b ) swap drop ;
: tuck ( a b -- b a b ) swap over ;
: -rot ( a b c -- c a b ) rot rot ;
: ?dup dup if dup then ;
: 2dup ( a b -- a b a b ) over over ;
: 2drop ( a b -- ) drop drop ;
: 2swap ( a b c e -- c e a b ) 3 roll 3 roll ;
: 2over ( a b c e -- a b c e a b ) 3 pick 3 pick ;
: 2rot ( d1 d2 d3 -- d2 d3 d1 ) 5 roll 5 roll ;
: 2nip ( d1 d2 -- d2 ) 2swap 2drop ;
: 2tuck ( d1 d2 -- d2 d1 d2 ) 2swap 2over ;
: 2>r ( a b -- ) swap >r >r ;
: 2r> ( -- a b ) r> r> swap ;
: 2r@ ( -- a b ) (limit) r@ ;
: 2rdrop ( -- ) rdrop rdrop ;
: noop ( -- ) ;

: true ( -- flag ) -1 ;
: false ( -- flag ) 0 ;
: 1+ ( n -- n ) 1 + ;
: 1- ( n -- n ) 1 - ;
: 2* ( n -- n ) 2 * ;
: 2/ ( n -- n ) 1 (sar) ;
: negate ( n -- n ) 0 swap - ;
: invert ( x -- x ) -1 xor ;
: abs ( n -- u ) dup negate swap dup 0< (select) ;
: min ( a b -- n ) 2dup < (select) ;
: max ( a b -- n ) 2dup > (select) ;
: umin ( a b -- u ) 2dup u< (select) ;
: sgn ( n -- n ) dup 0< swap 0> - ;
: under+ ( a b n -- a b ) rot + swap ;
: /mod ( a b -- rest quotient ) 2dup mod -rot / ;

: 0= ( x -- flag ) 0 = ;
: 0<> ( x -- flag ) 0 <> ;
: 0< ( n -- flag ) 0 < ;
: 0> ( n -- flag ) 0 > ;
: 0<= ( n -- flag ) 0 <= ;
: 0>= ( n -- flag ) 0 >= ;
: u> ( a b -- flag ) swap u< ;
: u<= ( a b -- flag ) u> 0= ;
: u>= ( a b -- flag ) u< 0= ;
: within ( n low high -- flag ) over - -rot - u> ;

\ A counted loop keeps its limit under its index, on the return stack.
: unloop ( -- ) rdrop rdrop ;
: (?do) ( limit index -- runs ) 2>r (join) 2r@ <> ;
: (+do) ( limit index -- runs ) 2>r (join) 2r@ > ;
: (u+do) ( limit index -- runs ) 2>r (join) 2r@ u> ;
: (-do) ( limit index -- runs ) 2>r (join) 2r@ < ;
: (for) ( count -- ) 0 >r >r ;
: (loop) ( -- done ) r> 1+ >r (join) r@ (limit) = ;
: (next) ( -- done ) r> 1- >r (join) r@ -1 = ;
: (-loop) ( step -- done ) r@ (limit) - over u<= r> rot - >r ;
\ It is over when the distance to the limit changes sign, other than by wrapping around.
: (+loop) ( step -- done )
  dup 0< r> rot over + dup >r (limit) - 0< swap (limit) - 0< tuck <> -rot <> and ;

: throw ( code -- ) dup if (throw) then drop ;
: abort -1 (abort) ;
: perform @ execute ;
: (check-base) ( assumed actual -- ) <> if (wrong-base) then ;

: cr ( -- ) .\" \n" ;
: space ( -- ) ."  " ;
: spaces ( n -- ) begin dup 0> while space 1- repeat drop ;
: bl ( -- char ) 32 ;
: #eof ( -- char ) 4 ;
: key ( -- char ) (key) #eof over 0>= (select) ;
: page ( -- ) .\" \e[2J\e[1;1H" ;
: (decimal.) ( n -- ) dup 9 > if dup 10 / recurse then 10 mod '0' + emit ;
: at-xy ( x y -- ) .\" \e[" 1+ (decimal.) ." ;" 1+ (decimal.) ." H" ;
\ The lead byte has one more high bit, and room for one bit less, for each byte that follows it.
: (utf-8) { code lead room -- }
  code room < if lead code + emit else code 64 / lead 2/ 128 + room 2/ recurse code 64 mod 128 + emit then ;
: xemit ( code -- ) dup 128 < if emit else 128 64 (utf-8) then ;
