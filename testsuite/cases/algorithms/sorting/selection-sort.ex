DECLS
a[5], i, least, j, t
INSTRS
i = 0;
WHILE (i < 5) {
    READ: a[i];
    i = i + 1;
}
i = 0;
WHILE (i < 4) {
    least = i;
    j = i + 1;
    WHILE (j < 5) {
        IF (a[j] < a[least]) {
            least = j;
        }
        j = j + 1;
    }
    t = a[i];
    a[i] = a[least];
    a[least] = t;
    i = i + 1;
}
i = 0;
WHILE (i < 5) {
    PRINT: a[i]; PRINT: " ";
    i = i + 1;
}
PRINT: "\n";
