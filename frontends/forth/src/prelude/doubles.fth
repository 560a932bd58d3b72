\ Doubles. The short ways come first, and also keep small values within what EWVM can hold.

: s>d ( n -- d ) dup 0< ;
: d>s ( d -- n ) drop ;
: d+ { a a-high b b-high -- d } a b + dup a u< a-high b-high + swap - ;
: d- { a a-high b b-high -- d } a b - a-high b-high - a b u< + ;
: dnegate ( d -- d ) negate over 0<> + swap negate swap ;
: dabs ( d -- ud ) dup 0< if dnegate then ;
: m+ ( d n -- d ) s>d d+ ;
: d2* ( d -- d ) 2* over 0< - swap 2* swap ;
: d2/ { low high -- d } high 0= low 0>= and high -1 = low 0< and or if low 2/ high exit then
  low 1 rshift high 63 lshift or high 2/ ;

: d0= ( d -- flag ) 0= swap 0= and ;
: d0<> ( d -- flag ) d0= 0= ;
: d0< ( d -- flag ) nip 0< ;
: d= ( d1 d2 -- flag ) rot = -rot = and ;
: d<> ( d1 d2 -- flag ) d= 0= ;
: d< ( d1 d2 -- flag ) rot 2dup = if 2drop u< else > nip nip then ;
: du< ( d1 d2 -- flag ) rot 2dup = if 2drop u< else u> nip nip then ;
: d> ( d1 d2 -- flag ) 2swap d< ;
: d<= ( d1 d2 -- flag ) d> 0= ;
: d>= ( d1 d2 -- flag ) d< 0= ;
: d0> ( d -- flag ) 0 0 d> ;
: dmin ( d1 d2 -- d ) 2over 2over d> if 2swap then 2drop ;
: dmax ( d1 d2 -- d ) 2over 2over d< if 2swap then 2drop ;

: (halves) ( u -- low high ) dup $ffffffff and swap 32 rshift ;
: (are-small) ( a b -- flag ) abs 2147483648 u< swap abs 2147483648 u< and ;
: um* ( a b -- ud )
  2dup min 0>= if 2dup (are-small) if * 0 exit then then
  (halves) rot (halves) { b0 b1 a0 a1 }
  a0 b0 * (halves) a1 b0 * + (halves) swap a0 b1 * + (halves) { low carry middle high }
  middle 32 lshift low + a1 b1 * carry + high + ;
: m* ( a b -- d ) 2dup (are-small) if * s>d exit then 2dup 0< swap 0< <> -rot abs swap abs um* rot if dnegate then ;

: um/mod { low high divisor -- rest quotient }
  divisor 0= if (zero-divisor) then
  high 0= low 0>= and divisor 0> and if low divisor /mod exit then
  high divisor u>= if (overflow) then
  64 0 do
    high 0< low high d2* to high to low
    high divisor u>= or if high divisor - to high low 1+ to low then
  loop high low ;
: (ud/mod) ( ud u -- rest ud ) >r 0 r@ um/mod r> swap >r um/mod r> ;
: sm/rem { low high divisor -- rest quotient }
  low high dabs divisor abs um/mod
  high 0< divisor 0< <> if negate dup 0> else dup 0< then if (overflow) then
  swap high 0< if negate then swap ;
: fm/mod { low high divisor -- rest quotient }
  low 0< high = if low divisor /mod exit then
  low high divisor sm/rem
  over 0<> high 0< divisor 0< <> and if 1- dup 0>= if (overflow) then swap divisor + swap then ;
: */mod ( a b divisor -- rest quotient ) >r m* r> fm/mod ;
: */ ( a b divisor -- quotient ) */mod nip ;
\ The product has three cells.
: m*/ { low high factor divisor -- d }
  high 0< factor 0< <> divisor 0< <> { is-negative }
  low high dabs factor abs um* rot factor abs um* swap >r 0 d+
  divisor abs um/mod r> rot divisor abs um/mod rot
  is-negative if rot if 1 m+ then dnegate else rot drop then ;
