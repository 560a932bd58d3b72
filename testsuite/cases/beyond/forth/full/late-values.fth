key char 0 - constant size
create row size cells allot
variable after
: last size 1- cells row + ;
7 last !  9 after !  last ? after ? cr
