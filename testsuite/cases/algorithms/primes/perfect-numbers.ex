DECLS
n, total, d
INSTRS
n = 2;
WHILE (n < 30) {
    total = 0;
    d = 1;
    WHILE (d < n / 2 + 1) {
        IF (n % d == 0) {
            total = total + d;
        }
        d = d + 1;
    }
    IF (total == n) {
        PRINT: n; PRINT: " ";
    }
    n = n + 1;
}
PRINT: "\n";
