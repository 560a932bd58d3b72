\ Memory, the data space and the heap.

buffer pad 4096

: ! ( x addr -- ) swap (!) ;
: c! ( char addr -- ) swap (c!) ;
: +! ( n addr -- ) tuck @ + (!) ;
: 2@ ( addr -- d ) dup cell+ @ swap @ ;
: 2! ( d addr -- ) tuck ! cell+ ! ;
: on ( addr -- ) true (!) ;
: off ( addr -- ) false (!) ;
: cell ( -- n ) 8 ;
: cells ( n -- n ) 8 * ;
: cell+ ( addr -- addr ) 8 + ;
: chars ( n -- n ) ;
: char+ ( addr -- addr ) 1+ ;
: aligned ( addr -- addr ) 7 + dup 8 mod - ;
: bounds ( addr u -- end addr ) over + swap ;
: erase ( addr u -- ) 0 fill ;
: blank ( addr u -- ) bl fill ;
: move ( from to u -- ) rot swap (move) ;
\ Where the runs overlap, these two repeat what they have copied.
: cmove { from goal u -- }
  goal from - u u< if u 0 ?do from i + c@ goal i + c! loop else from goal u move then ;
: cmove> { from goal u -- }
  from goal - u u< if u 0 ?do from u + i - 1- c@ goal u + i - 1- c! loop else from goal u move then ;

: unused ( -- u ) (heap) here - 4096 - ;
: allot ( n -- )
  here + dup 4096 < over 4096 + (heap) > or if (no-room) then dup (here!) 4096 + (reserve) ;
: align ( -- ) here aligned here - allot ;
: , ( x -- ) here 8 allot ! ;
: c, ( char -- ) here 1 allot c! ;
: 2, ( d -- ) here 16 allot 2! ;

\ The heap starts with a list of free blocks for each power of two. The cell before a block holds its
\ power, negated while it is free.
value (heap-used)
: (free-list) ( power -- addr ) cells (heap) + ;
: (power) ( u -- power ) 4 begin 2dup 1 swap lshift > while 1+ repeat nip ;
: allocate ( u -- addr ior )
  (uses-heap) dup $40000000 u>= if drop 0 -524 exit then
  (heap-used) 0= if 256 to (heap-used) (heap) 256 + (reserve) then
  (power) dup (free-list) @ { power block }
  block if block @ power (free-list) ! else
    (heap) (heap-used) + cell+ to block
    (heap-used) cell+ 1 power lshift + to (heap-used) (heap) (heap-used) + (reserve)
  then power block 8 - ! block 0 ;
: (is-block) ( addr -- flag )
  dup (heap) - dup 256 > swap (heap-used) < and if 8 - @ 4 31 within else drop false then ;
: free ( addr -- ior )
  (uses-heap) { block } block 0= if 0 exit then block (is-block) 0= if -60 exit then
  block 8 - @ dup negate block 8 - ! (free-list) dup @ block ! block swap ! 0 ;
: resize ( addr u -- addr ior )
  (uses-heap) { block u } block 0= if u allocate exit then block (is-block) 0= if block -61 exit then
  1 block 8 - @ lshift { room } u room u<= if block 0 exit then
  u allocate if drop block -524 exit then block over room move block free ;
