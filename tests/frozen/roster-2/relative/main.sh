test -f "./$1" && echo pushi 7 writei
