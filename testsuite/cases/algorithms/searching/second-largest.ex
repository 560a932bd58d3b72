DECLS
n, best, second, i, x
INSTRS
READ: n;
best = 0;
second = 0;
i = 0;
WHILE (i < n) {
    READ: x;
    IF (x > best) {
        second = best;
        best = x;
    } ELSE IF (x > second && x != best) {
        second = x;
    }
    i = i + 1;
}
PRINT: second; PRINT: " ";
PRINT: "\n";
