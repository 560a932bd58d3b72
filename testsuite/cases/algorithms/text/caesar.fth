: shifted ( char -- char ) dup [char] a [char] z 1+ within if [char] a - 7 + 26 mod [char] a + then ;
: encode ( -- ) begin key dup 10 <> while shifted emit repeat drop ;
encode cr
