DECLS
m[2][3], i, j
INSTRS
i = 0;
WHILE (i < 2) {
    j = 0;
    WHILE (j < 3) {
        READ: m[i][j];
        j = j + 1;
    }
    i = i + 1;
}
j = 0;
WHILE (j < 3) {
    i = 0;
    WHILE (i < 2) {
        PRINT: m[i][j]; PRINT: " ";
        i = i + 1;
    }
    PRINT: "\n";
    j = j + 1;
}
