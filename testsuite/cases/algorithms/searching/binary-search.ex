DECLS
a[16], i, n, wanted, first, last, middle
INSTRS
i = 0;
WHILE (i < 16) {
    a[i] = i * i;
    i = i + 1;
}
READ: n;
i = 0;
WHILE (i < n) {
    READ: wanted;
    first = 0;
    last = 15;
    WHILE (first < last) {
        middle = (first + last) / 2;
        IF (a[middle] < wanted) {
            first = middle + 1;
        } ELSE {
            last = middle;
        }
    }
    IF (a[first] == wanted) {
        PRINT: first; PRINT: " ";
    } ELSE {
        PRINT: "none ";
    }
    i = i + 1;
}
PRINT: "\n";
