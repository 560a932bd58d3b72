: string, [char] " word c@ 1+ allot ;
create greeting string, hello"
greeting count type cr
