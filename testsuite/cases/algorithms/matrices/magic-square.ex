DECLS
m[3][3], i, j, n
INSTRS
i = 0;
j = 1;
n = 1;
WHILE (n < 10) {
    m[i][j] = n;
    IF (n % 3 == 0) {
        i = (i + 1) % 3;
    } ELSE {
        i = (i + 2) % 3;
        j = (j + 1) % 3;
    }
    n = n + 1;
}
i = 0;
WHILE (i < 3) {
    j = 0;
    WHILE (j < 3) {
        PRINT: m[i][j]; PRINT: " ";
        j = j + 1;
    }
    PRINT: "\n";
    i = i + 1;
}
