: money ( cents -- ) s>d tuck dabs <# # # [char] . hold #s rot sign #> type space ;
-1234 money 255 hex . decimal 42 5 .r space 100000 100000 m* d. 7 1000000 3 */ .
0. s" 12ab" >number nip . d. cr
