: read-number ( -- n ) 0 begin key dup 10 <> while [char] 0 - swap 10 * + repeat drop ;
create a 8 cells allot  a 8 cells erase
: a[] ( index -- addr ) cells a + ;
: sort { first last -- }
  0 0 { edge t }
  first last < if
    first to edge
    last first ?do
      i a[] @ last a[] @ < if
        i a[] @ to t  edge a[] @ i a[] !  t edge a[] !
        edge 1+ to edge
      then
    loop
    last a[] @ to t  edge a[] @ last a[] !  t edge a[] !
    first edge 1- recurse  edge 1+ last recurse
  then ;
: main
  8 0 ?do read-number i a[] ! loop
  0 7 sort
  8 0 ?do i a[] @ . loop
  cr ;
main
