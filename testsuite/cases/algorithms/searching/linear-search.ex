DECLS
a[6], i, wanted, found
INSTRS
i = 0;
WHILE (i < 6) {
    READ: a[i];
    i = i + 1;
}
READ: wanted;
found = 0;
i = 0;
WHILE (i < 6) {
    IF (a[i] == wanted && found == 0) {
        found = i + 1;
    }
    i = i + 1;
}
PRINT: "position ";
PRINT: found; PRINT: " ";
PRINT: "\n";
