\ Files.

\ A file's id is the address of three cells: the host's handle or 0, the position, and the access method.
\ The standard streams have small numbers instead. The results are Gforth's.
buffer (files) 1536
: stdin ( -- id ) 1 ;
: stdout ( -- id ) 2 ;
: stderr ( -- id ) 3 ;
: r/o ( -- method ) 0 ;
: r/w ( -- method ) 2 ;
: w/o ( -- method ) 4 ;
: bin ( method -- method ) ;
: (position) ( id -- addr ) cell+ ;
: (method) ( id -- addr ) 16 + ;
: (bad-id) ( -- ior ) -521 ;
: (ior) ( answer -- ior ) dup 0>= if drop 0 else dup -1 = if drop -514 else -3 = if -540 else -525 then then then ;
: (is-file) ( id -- flag ) dup (files) - dup 1536 u< swap 24 mod 0= and if @ 0<> else drop false then ;
: (allows) ( id forbidden -- flag ) over (is-file) if swap (method) @ <> else 2drop false then ;
: (free-id) ( -- id ) (files) 1536 bounds do i @ 0= if i unloop exit then 24 +loop 0 ;

: (open-as) ( addr u method creates -- id ior )
  (uses-files) (free-id) { addr u method creates id } id 0= if 0 -536 exit then
  addr u creates (open) dup 0< if 0 swap (ior) exit then
  id ! 0 id (position) ! method id (method) ! id creates if id @ 0 (resize) (ior) else 0 then ;
: open-file ( addr u method -- id ior ) false (open-as) ;
: create-file ( addr u method -- id ior ) true (open-as) ;
: close-file ( id -- ior ) (uses-files) dup (is-file) if dup @ (close) off 0 else drop (bad-id) then ;
: delete-file ( addr u -- ior ) (uses-files) (delete) (ior) ;
: rename-file ( old u new u -- ior ) (uses-files) (rename) (ior) ;
: file-status ( addr u -- method ior ) (uses-files) false (open) dup 0> if dup (close) then r/w swap (ior) ;
: file-size ( id -- ud ior ) (uses-files) dup (is-file) if @ (size) 0 0 else drop 0 0 (bad-id) then ;
: file-position ( id -- ud ior ) (uses-files) dup (is-file) if (position) @ 0 0 else drop 0 0 (bad-id) then ;
: reposition-file ( ud id -- ior )
  (uses-files) { low high id } id (is-file) high 0= and low 0>= and if low id (position) ! 0 else (bad-id) then ;
: resize-file ( ud id -- ior )
  (uses-files) { low high id } id r/o (allows) high 0= and if id @ low (resize) (ior) else (bad-id) then ;
: flush-file ( id -- ior ) (uses-files) drop (flush) 0 ;

: write-file ( addr u id -- ior )
  (uses-files) { addr u id } id stdout = if addr u type 0 exit then
  id stderr = if (to-errors) addr u type (to-output) 0 exit then
  id r/o (allows) 0= if (bad-id) exit then
  addr u id @ id (position) @ (write) (ior) u id (position) +! ;
buffer (one-byte) 8
: emit-file ( char id -- ior ) (uses-files) swap (one-byte) c! (one-byte) 1 rot write-file ;
: write-line ( addr u id -- ior ) dup >r write-file dup 0= if drop 10 r@ emit-file then rdrop ;

: (read-keys) { addr u -- u } u 0 +do (key) dup 0< if drop i unloop exit then addr i + c! loop u ;
: read-file { addr u id -- u ior }
  (uses-files) id stdin = if addr u (read-keys) 0 exit then
  id w/o (allows) 0= if 0 (bad-id) exit then
  addr u id @ id (position) @ (read) dup id (position) +! 0 ;
: (line-of-keys) { addr u -- u flag }
  u 0 +do (key) dup 0< if drop i i 0<> unloop exit then dup 10 = if drop i true unloop exit then addr i + c! loop u true ;
\ Passes the line's end, whose first byte is at the address: LF, CR LF or a lone CR.
: (skip-line-end) { end id -- }
  1 id (position) +!  end c@ 10 = if exit then
  end 1 id @ id (position) @ (read) 0> end c@ 10 = and if 1 id (position) +! then ;
\ It reads all that there is room for, and keeps what comes before the line's end.
: read-line { addr u id -- u flag ior }
  (uses-files) id stdin = if addr u (line-of-keys) 0 exit then
  id w/o (allows) 0= if 0 false (bad-id) exit then
  id (position) @ id @ (size) >= if 0 false 0 exit then
  addr u id @ id (position) @ (read) { got }
  addr  addr got 10 scan drop addr -  13 scan drop addr - { size }
  size id (position) +!  size got < if addr size + id (skip-line-end) then  size true 0 ;
: slurp-file ( addr u -- addr u )
  r/o open-file throw { id } id file-size throw drop { size } size allocate throw
  dup size id read-file throw id close-file throw ;

: ms ( u -- ) drop (flush) ;
