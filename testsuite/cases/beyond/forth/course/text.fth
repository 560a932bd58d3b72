: star ( -- ) [char] * emit ;
." one" space star 2 spaces char A . key emit cr
