DECLS
d[4][4], i, j, k
INSTRS
i = 0;
WHILE (i < 4) {
    j = 0;
    WHILE (j < 4) {
        READ: d[i][j];
        j = j + 1;
    }
    i = i + 1;
}
k = 0;
WHILE (k < 4) {
    i = 0;
    WHILE (i < 4) {
        j = 0;
        WHILE (j < 4) {
            IF (d[i][k] + d[k][j] < d[i][j]) {
                d[i][j] = d[i][k] + d[k][j];
            }
            j = j + 1;
        }
        i = i + 1;
    }
    k = k + 1;
}
i = 0;
WHILE (i < 4) {
    j = 0;
    WHILE (j < 4) {
        PRINT: d[i][j]; PRINT: " ";
        j = j + 1;
    }
    PRINT: "\n";
    i = i + 1;
}
