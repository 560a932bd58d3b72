2 3 + 4 * . 17 5 /mod . . 7 negate abs . 3 9 min . 3 9 max . 6 1+ 2* . cr
