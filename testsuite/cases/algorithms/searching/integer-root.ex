DECLS
n, first, last, middle
INSTRS
READ: n;
first = 0;
last = n / 2 + 1;
WHILE (first < last) {
    middle = (first + last + 1) / 2;
    IF (middle <= n / middle) {
        first = middle;
    } ELSE {
        last = middle - 1;
    }
}
PRINT: first; PRINT: " ";
PRINT: "\n";
