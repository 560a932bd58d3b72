\ The primes up to a limit, by the sieve of Eratosthenes.
50 constant limit
create composite limit 1+ allot

: strike ( prime -- )
  dup dup * begin dup limit <= while  true over composite + c!  over +  repeat 2drop ;
: primes ( -- )
  limit 1+ 2 do  i composite + c@ 0= if i . i strike then  loop cr ;

primes
