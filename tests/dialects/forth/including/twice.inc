[undefined] twice [if]
  : twice ( n -- n ) 2 * ;
[then]
.( read )
