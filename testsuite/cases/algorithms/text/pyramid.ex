DECLS
n, i, j
INSTRS
READ: n;
i = 0;
WHILE (i < n) {
    j = 0;
    WHILE (j < n - i - 1) {
        PRINT: " ";
        j = j + 1;
    }
    j = 0;
    WHILE (j < 2 * i + 1) {
        PRINT: "*";
        j = j + 1;
    }
    PRINT: "\n";
    i = i + 1;
}
