DECLS
m[3][3], total, i, j
INSTRS
total = 0;
i = 0;
WHILE (i < 3) {
    j = 0;
    WHILE (j < 3) {
        READ: m[i][j];
        j = j + 1;
    }
    i = i + 1;
}
j = 0;
WHILE (j < 3) {
    total = total + m[0][j] * (m[1][(j + 1) % 3] * m[2][(j + 2) % 3] - m[1][(j + 2) % 3] * m[2][(j + 1) % 3]);
    j = j + 1;
}
PRINT: total; PRINT: " ";
PRINT: "\n";
