DECLS
struck[41], n, m
INSTRS
n = 2;
WHILE (n < 41) {
    IF (struck[n] == 0) {
        PRINT: n; PRINT: " ";
        m = n * n;
        WHILE (m <= 40) {
            struck[m] = 1;
            m = m + n;
        }
    }
    n = n + 1;
}
PRINT: "\n";
