: count-words ( -- n )
  0 false begin key dup 10 <> while bl <> tuck swap 0= and if swap 1+ swap then repeat 2drop ;
count-words . cr
