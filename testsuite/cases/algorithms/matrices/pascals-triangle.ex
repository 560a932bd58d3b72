DECLS
t[6][6], i, j
INSTRS
i = 0;
WHILE (i < 6) {
    t[i][0] = 1;
    j = 1;
    WHILE (j < i + 1) {
        t[i][j] = t[i - 1][j - 1] + t[i - 1][j];
        j = j + 1;
    }
    j = 0;
    WHILE (j < i + 1) {
        PRINT: t[i][j]; PRINT: " ";
        j = j + 1;
    }
    PRINT: "\n";
    i = i + 1;
}
