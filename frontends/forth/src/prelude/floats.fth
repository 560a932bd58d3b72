\ Floats.

: fnip fswap fdrop ;
: ftuck fswap fover ;
: float 8 ;
: floats cells ;
: float+ cell+ ;
: faligned aligned ;
: falign align ;
: f, here 8 allot f! ;
: pi 3.141592653589793e ;
: f0= 0e f= ;
: f0<> 0e f<> ;
: f0< 0e f< ;
: f0> 0e f> ;
: f2* 2e f* ;
: f2/ 0.5e f* ;
: 1/f 1e fswap f/ ;
: fmin fover fover f> if fswap then fdrop ;
: fmax fover fover f< if fswap then fdrop ;
: (is-finite) fdup f- f0= ;
\ Only its reciprocal shows the sign of a zero.
: (has-sign) fdup f0= if 1/f then f0< ;
: (with-sign-of) (has-sign) if fabs fnegate else fabs then ;
: f~ { f: a f: b f: tolerance -- flag }
  tolerance f0= if a b f= a (has-sign) b (has-sign) = and exit then
  a b f- fabs tolerance f0> if tolerance else a fabs b fabs f+ tolerance fnegate f* then f< ;

\ From 2^52 on, every float is whole.
: (has-fraction) fabs 4503599627370496e f< ;
: ftrunc fdup (has-fraction) if fdup f>s s>f fswap (with-sign-of) then ;
: fround fdup (has-fraction) if fdup (round) s>f fswap (with-sign-of) then ;
: floor fdup ftrunc fover fover f< if 1e f- then fnip ;
: (unsigned>f) dup s>f 0< if 18446744073709551616e f+ then ;
: d>f over 0< over = if drop s>f else dup >r dabs (unsigned>f) 18446744073709551616e f* (unsigned>f) f+ r> 0< if fnegate then then ;
: (f>unsigned) 4294967296e f/ fdup floor fdup f>s 32 lshift f- 4294967296e f* f>s + ;
: f>d fdup fabs 9e18 f< if f>s s>d exit then
  fdup f0< fabs 18446744073709551616e f/ fdup floor fdup (f>unsigned) f- 18446744073709551616e f* (f>unsigned) swap
  rot if dnegate then ;

: falog 10e fswap f** ;
: flog fdup fln 2.302585092994046e f/ { f: x f: log }
  log fabs 300e f< if 10e log fround f** x f= if log fround exit then then log ;
\ These two make up for the rounding of the sum with 1, by Kahan's method.
: fexpm1 fdup fexp { f: x f: power }
  power 1e f= if x else x fabs 0.7e f> if power 1e f- else power 1e f- x f* power fln f/ then then ;
: flnp1 fdup 1e f+ { f: x f: sum } sum 1e f= sum (is-finite) 0= or if x else sum fln x f* sum 1e f- f/ then ;
: fsincos fdup fsin fswap fcos ;
: ftan fsincos f/ ;
: fatan2 { f: y f: x }
  y f0= if 0e else y x f/ fatan then x (has-sign) if pi y (with-sign-of) f+ then y (with-sign-of) ;
: (other-side) 1e fover f- 1e frot f+ f* fsqrt ;
: fasin fdup (other-side) fatan2 ;
: facos fdup (other-side) fswap fatan2 ;
: fsinh fdup fabs fexpm1 fdup 1e f+ 1/f 1e f+ f* f2/ fswap (with-sign-of) ;
: fcosh fexp fdup 1/f f+ f2/ ;
: ftanh fdup fabs 20e fmin f2* fexpm1 fdup 2e f+ f/ fswap (with-sign-of) ;
: fasinh fdup fabs { f: x } x 1e8 f> if x fln 0.6931471805599453e f+ else x x f* fdup 1e f+ fsqrt 1e f+ f/ x f+ flnp1 then
  fswap (with-sign-of) ;
: facosh 1e f- fdup fdup 2e f+ f* fsqrt f+ flnp1 ;
: fatanh fdup f2* 1e frot f- f/ flnp1 f2/ ;

value (more-precision)
: precision ( -- n ) (more-precision) 15 + ;
: set-precision ( n -- ) 15 - to (more-precision) ;
: (rounded) 1 max 17 min dup (significand) rot swap ;
\ The character for a place from 0 of a number with `count` digits; zeros lie on either side.
: (figure) { digits count place -- char }
  place 0< place count >= or if '0' exit then digits count place 1+ +do 10 / loop 10 mod '0' + ;
: (figures.) { digits count first end -- } end first +do digits count i (figure) emit loop ;
: (sign.) fdup (has-sign) if ." -" then ;
: (infinite.) fdup fdup f= if (sign.) ." inf " else ." nan " then fdrop ;
: f. fdup (is-finite) 0= if (infinite.) exit then
  (sign.) precision (rounded) { digits count point }
  begin count 1 > digits 10 mod 0= and while digits 10 / to digits count 1- to count repeat
  digits count point 1- 0 min point (figures.) ." ." digits count point count (figures.) space ;
: (exponent.) { digits count point whole -- }
  digits count 0 whole (figures.) ." ." digits count whole precision (figures.) ." E" point whole - dec. ;
: fs. fdup (is-finite) if (sign.) precision (rounded) 1 (exponent.) else (infinite.) then ;
: fe. fdup (is-finite) if (sign.) precision (rounded) dup 1- 3 mod 1+ (exponent.) else (infinite.) then ;
: represent { addr u -- point is-negative is-valid }
  fdup (is-finite) 0= if addr u blank 0 (has-sign) false exit then
  fdup (has-sign) u (rounded) { is-negative digits count point }
  u 0 +do digits count i (figure) addr i + c! loop point is-negative true ;

: (signed) ( addr u -- addr u is-negative ) '-' (skip-char) dup 0= if drop '+' (skip-char) drop false then ;
: (skip-digits) ( addr u -- addr u ) begin dup 0> while over c@ '0' - 10 u< while 1 /string repeat then ;
\ It stops growing where every float has long since overflowed or vanished.
: (exponent) ( addr u -- addr u n )
  0 >r begin dup 0> while over c@ '0' - dup 10 u< while r> 10 * + 999999 min >r 1 /string repeat drop then r> ;
: >float { addr u -- true | false }
  addr u -trailing nip 0= if 0e true exit then
  addr u (signed) { is-negative } over { digits }
  (skip-digits) '.' (skip-char) { has-point } (skip-digits) over digits - { count }
  dup 0> if over c@ toupper dup 'E' = swap 'D' = or negate /string then
  (signed) >r (exponent) r> if negate then { power }
  nip 0<> count has-point + 0= or if false exit then
  digits count power (read-float) is-negative if fnegate then true ;
