1 2 swap . . 1 2 over . . . 1 2 3 rot . . . 1 2 tuck . . . 1 2 nip . 1 2 3 4 2swap . . . . 5 dup * . cr
