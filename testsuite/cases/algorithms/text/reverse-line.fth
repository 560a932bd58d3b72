create line 80 allot
: read-line ( -- length ) 0 begin key dup 10 <> while over line + c! 1+ repeat drop ;
: backwards ( length -- ) begin dup while 1- dup line + c@ emit repeat drop ;
read-line backwards cr
