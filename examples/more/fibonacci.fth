: fib ( n -- f )
  dup 2 < if exit then
  dup 1- recurse
  swap 2 - recurse + ;

: table ( count -- )  0 do  i fib .  loop cr ;

10 table
