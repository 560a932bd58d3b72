DECLS
n, d
INSTRS
READ: n;
d = 2;
WHILE (n > 1) {
    IF (n % d == 0) {
        PRINT: d; PRINT: " ";
        n = n / d;
    } ELSE {
        d = d + 1;
    }
}
PRINT: "\n";
