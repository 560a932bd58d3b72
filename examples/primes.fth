\ The primes up to a limit, by the sieve of Eratosthenes.
50 constant limit
create marks limit 1+ cells allot

: mark ( n -- address ) cells marks + ;
: strike ( prime -- )
  dup dup *
  begin dup limit <= while true over mark ! over + repeat 2drop ;
: primes ( -- )
  limit 1+ 2 do i mark @ 0= if i . i strike then loop cr ;

primes
