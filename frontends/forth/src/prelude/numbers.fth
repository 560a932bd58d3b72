\ Numbers as text. Printing uses no buffer, so it disturbs no pictured number.

: hex ( -- ) 16 base ! ;
: decimal ( -- ) 10 base ! ;
: (digit) ( u -- char ) dup 9 > 7 and + '0' + ;
: (digits.) { d: u radix -- } u radix (ud/mod) 2dup d0= if 2drop else radix recurse then (digit) emit ;
: (width) ( ud -- n ) 0 >r begin r> 1+ >r base @ (ud/mod) rot drop 2dup d0= until 2drop r> ;
: d.r { d: n width -- }
  width 0> if width n dabs (width) - n d0< + spaces then n d0< if ." -" then n dabs base @ (digits.) ;
: d. ( d -- ) 0 d.r space ;
: ud. ( ud -- ) base @ (digits.) space ;
: .r ( n width -- ) >r s>d r> d.r ;
: . ( n -- ) base @ 10 = if dec. else s>d d. then ;
: u.r ( u width -- ) 0 swap d.r ;
: u. ( u -- ) 0 ud. ;
: hex. ( u -- ) ." $" 0 16 (digits.) space ;
: ? ( addr -- ) @ . ;
: .s ." <" depth (decimal.) ." > " depth 9 min begin dup while dup pick . 1- repeat drop ;

\ A pictured number grows down from the buffer's end. `<<#` sets aside what is held so far.
buffer (picture) 256
value (held)
value (set-aside)
: (held-start) ( -- addr ) (picture) 256 + (held) - ;
: <# ( -- ) 0 to (held) 0 to (set-aside) ;
: hold ( char -- ) (held) 256 = if (too-many-held) then (held) 1+ to (held) (held-start) c! ;
: holds ( addr u -- ) begin dup 0> while 1- 2dup + c@ hold repeat 2drop ;
: sign ( n -- ) 0< if '-' hold then ;
: # ( ud -- ud ) base @ (ud/mod) rot (digit) hold ;
: #s ( ud -- ud ) begin # 2dup d0= until ;
: #> ( ud -- addr u ) 2drop (held-start) (held) (set-aside) - ;
: <<# ( -- ) (set-aside) hold (held) to (set-aside) ;
: #>> ( -- ) (set-aside) to (held) (held-start) c@ to (set-aside) (held) 1- to (held) ;

: (digit-value) ( char -- u ) toupper dup 'A' >= if 55 - else '0' - dup 9 u> 99 and max then ;
: (>number) { d: n addr u radix -- ud addr u }
  begin u while addr c@ (digit-value) dup 0>= over radix < and while
    0 n radix * swap radix um* rot + d+ to n addr 1+ to addr u 1- to u
  repeat drop then n addr u ;
: >number ( ud addr u -- ud addr u ) base @ (>number) ;
: (skip-char) ( addr u char -- addr u flag ) >r dup 0> if over c@ r> = else rdrop false then dup >r negate /string r> ;
: (prefix) ( addr u -- addr u radix )
  '$' (skip-char) if 16 exit then '%' (skip-char) if 2 exit then
  '#' (skip-char) if 10 exit then '&' (skip-char) if 10 exit then base @ ;
: s>number? ( addr u -- d flag )
  '-' (skip-char) >r (prefix) { radix } '-' (skip-char) r> or { addr u is-negative }
  0 0 addr u begin radix (>number) dup u <> if '.' (skip-char) else false then 0= until
  nip 0= u 0> and >r is-negative if dnegate then r> ;
