DECLS
n, a, b, i, t
INSTRS
READ: n;
a = 0;
b = 1;
i = 0;
WHILE (i < n) {
    PRINT: a; PRINT: " ";
    t = a + b;
    a = b;
    b = t;
    i = i + 1;
}
PRINT: "\n";
