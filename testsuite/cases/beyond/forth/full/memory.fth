create bytes 1 c, 2 c, 3 c, align 258 ,
bytes 2 + c@ . bytes cell+ c@ . bytes cell+ 1+ c@ .
16 allocate throw value block
s" heap" block place  block 200 resize throw to block  block count type space  block free . cr
