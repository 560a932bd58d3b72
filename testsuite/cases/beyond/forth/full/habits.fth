: star CHAR * EMIT ;
: one 1;
3 0 DO star LOOP ."text" (a comment) one . CR
