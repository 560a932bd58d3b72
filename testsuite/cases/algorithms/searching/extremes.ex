DECLS
n, least, most, i, x
INSTRS
READ: n;
READ: least;
most = least;
i = 1;
WHILE (i < n) {
    READ: x;
    IF (x < least) {
        least = x;
    }
    IF (x > most) {
        most = x;
    }
    i = i + 1;
}
PRINT: least; PRINT: " ";
PRINT: most; PRINT: " ";
PRINT: "\n";
