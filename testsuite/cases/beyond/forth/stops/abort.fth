: check 0< abort" negative" ; \ stops
1 check 2 . -1 check
