DECLS
n, i, x, d
INSTRS
READ: n;
i = 0;
WHILE (i < n) {
    READ: x;
    d = 2;
    WHILE (d * d <= x && x % d != 0) {
        d = d + 1;
    }
    IF (x > 1 && d * d > x) {
        PRINT: "yes ";
    } ELSE {
        PRINT: "no ";
    }
    i = i + 1;
}
PRINT: "\n";
