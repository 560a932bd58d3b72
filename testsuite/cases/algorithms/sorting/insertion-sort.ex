DECLS
a[7], i, item, j, moving
INSTRS
i = 0;
WHILE (i < 7) {
    READ: item;
    j = i;
    moving = 1;
    WHILE (j > 0 && moving == 1) {
        IF (a[j - 1] > item) {
            a[j] = a[j - 1];
            j = j - 1;
        } ELSE {
            moving = 0;
        }
    }
    a[j] = item;
    i = i + 1;
}
i = 0;
WHILE (i < 7) {
    PRINT: a[i]; PRINT: " ";
    i = i + 1;
}
PRINT: "\n";
