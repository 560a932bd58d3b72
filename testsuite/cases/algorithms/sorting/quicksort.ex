DECLS
a[8], i

PROC sort(first, last) {
    DECLS edge, k, t
    INSTRS
    IF (first < last) {
        edge = first;
        k = first;
        WHILE (k < last) {
            IF (a[k] < a[last]) {
                t = a[k];
                a[k] = a[edge];
                a[edge] = t;
                edge = edge + 1;
            }
            k = k + 1;
        }
        t = a[last];
        a[last] = a[edge];
        a[edge] = t;
        CALL: sort(first, edge - 1);
        CALL: sort(edge + 1, last);
    }
}

INSTRS
i = 0;
WHILE (i < 8) {
    READ: a[i];
    i = i + 1;
}
CALL: sort(0, 7);
i = 0;
WHILE (i < 8) {
    PRINT: a[i]; PRINT: " ";
    i = i + 1;
}
PRINT: "\n";
