: between { n low high -- flag } n low >= n high <= and ;
: minus locals| b a | a b - ;
: show if ." yes " else ." no " then ;
5 1 9 between show 0 1 9 between show 9 2 minus . cr
