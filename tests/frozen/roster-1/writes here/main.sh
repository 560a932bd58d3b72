echo pushi 7 writei >"$1"
