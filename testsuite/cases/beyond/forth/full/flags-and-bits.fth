1 2 < . -7 2 / . -7 2 mod . 12 10 and . 12 10 xor . 0 invert . 1 10 lshift . -9 2/ . 5 0 9 within . cr
