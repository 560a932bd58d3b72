DECLS
a[3][3], b[3][3], i, j, total, k
INSTRS
i = 0;
WHILE (i < 3) {
    j = 0;
    WHILE (j < 3) {
        a[i][j] = i + j;
        b[i][j] = i * 3 + j;
        j = j + 1;
    }
    i = i + 1;
}
i = 0;
WHILE (i < 3) {
    j = 0;
    WHILE (j < 3) {
        total = 0;
        k = 0;
        WHILE (k < 3) {
            total = total + a[i][k] * b[k][j];
            k = k + 1;
        }
        PRINT: total; PRINT: " ";
        j = j + 1;
    }
    PRINT: "\n";
    i = i + 1;
}
