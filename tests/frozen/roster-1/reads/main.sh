grep -q write && echo pushi 8 writei
