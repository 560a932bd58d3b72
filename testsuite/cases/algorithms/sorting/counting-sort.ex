DECLS
tally[10], n, i, digit
INSTRS
READ: n;
i = 0;
WHILE (i < n) {
    READ: digit;
    tally[digit] = tally[digit] + 1;
    i = i + 1;
}
digit = 0;
WHILE (digit < 10) {
    i = 0;
    WHILE (i < tally[digit]) {
        PRINT: digit; PRINT: " ";
        i = i + 1;
    }
    digit = digit + 1;
}
PRINT: "\n";
