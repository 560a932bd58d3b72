DECLS
a[4], b[4], i, j
INSTRS
i = 0;
WHILE (i < 4) {
    READ: a[i];
    i = i + 1;
}
i = 0;
WHILE (i < 4) {
    READ: b[i];
    i = i + 1;
}
i = 0;
j = 0;
WHILE (i < 4 && j < 4) {
    IF (a[i] <= b[j]) {
        PRINT: a[i]; PRINT: " ";
        i = i + 1;
    } ELSE {
        PRINT: b[j]; PRINT: " ";
        j = j + 1;
    }
}
WHILE (i < 4) {
    PRINT: a[i]; PRINT: " ";
    i = i + 1;
}
WHILE (j < 4) {
    PRINT: b[j]; PRINT: " ";
    j = j + 1;
}
PRINT: "\n";
