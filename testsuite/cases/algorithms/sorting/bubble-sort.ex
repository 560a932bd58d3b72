DECLS
a[6], i, j, t
INSTRS
i = 0;
WHILE (i < 6) {
    READ: a[i];
    i = i + 1;
}
i = 0;
WHILE (i < 5) {
    j = 0;
    WHILE (j < 5 - i) {
        IF (a[j] > a[j + 1]) {
            t = a[j];
            a[j] = a[j + 1];
            a[j + 1] = t;
        }
        j = j + 1;
    }
    i = i + 1;
}
i = 0;
WHILE (i < 6) {
    PRINT: a[i]; PRINT: " ";
    i = i + 1;
}
PRINT: "\n";
