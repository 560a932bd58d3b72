variable total  10 constant ten  3 value step
: add ( -- ) step total +! ;
ten total !  add  5 to step  add  total ? cr
