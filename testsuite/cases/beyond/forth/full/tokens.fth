defer operation
: apply 6 3 operation . ;
: risky dup 0< if 7 throw then 100 swap / ;
: try ['] risky catch ?dup if ." caught " . drop else . then ;
' - is operation apply  :noname * 1+ ; is operation apply  5 try -1 try 0 try cr
