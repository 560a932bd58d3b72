: array create cells allot does> swap cells + ;
: unless postpone 0= postpone if ; immediate
: quiet? unless ." quiet " then ;
: big [ 6 7 * ] literal ;
3 array slots  big 2 slots !  2 slots ? 0 quiet? 1 quiet?
big 42 = [if] .( kept ) [else] not compiled [then]
s" : cube dup dup * * ; 3 cube ." evaluate cr
