\ Strings.

: count ( addr -- addr u ) dup 1+ swap c@ ;
: type ( addr u -- ) bounds +do i c@ emit loop ;
: /string ( addr u n -- addr u ) tuck - -rot + swap ;
: -trailing ( addr u -- addr u ) begin dup 0> while 2dup + 1- c@ bl = while 1- repeat then ;
: toupper ( char -- char ) dup 'a' >= over 'z' <= and 32 and - ;
: scan ( addr u char -- addr u ) >r begin dup 0> while over c@ r@ <> while 1 /string repeat then rdrop ;
: skip ( addr u char -- addr u ) >r begin dup 0> while over c@ r@ = while 1 /string repeat then rdrop ;
: compare { a a-length b b-length -- n }
  a-length b-length min 0 +do a i + c@ b i + c@ - ?dup if sgn unloop exit then loop a-length b-length - sgn ;
: str= ( a u b u -- flag ) compare 0= ;
: str< ( a u b u -- flag ) compare 0< ;
: string-prefix? ( a u prefix u -- flag ) 2swap 2 pick min str= ;
: search { a u wanted length -- addr u flag }
  u length - 1+ 0 +do a i + length wanted length str= if a u i /string true unloop exit then loop a u false ;
: place { a u goal -- } a goal 1+ u move u goal c! ;
: +place { a u goal -- } a goal count + u move goal c@ u + goal c! ;
: s, ( addr u -- ) here over 1+ allot place align ;
: ," '"' parse s, ;
\ A line may end in CR LF.
: accept { addr room -- u }
  0 begin (key) dup 0>= over 10 <> and while
    dup 13 <> 2 pick room < and if over addr + c! 1+ else drop then
  repeat drop ;
