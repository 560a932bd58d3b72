vocabulary shapes
: area ( -- n ) 1 ;
also shapes definitions
: area ( -- n ) 2 ;
area .  previous area . cr
get-current  forth definitions  constant own
s" area" own search-wordlist . execute .  s" dup" own search-wordlist .
get-order own swap 1+ set-order area .  previous area . cr
s" FLOORED" environment? . .  s" nothing" environment? . cr
