DECLS
a, b, product, t
INSTRS
READ: a;
READ: b;
product = a * b;
WHILE (b != 0) {
    t = a % b;
    a = b;
    b = t;
}
PRINT: a; PRINT: " ";
PRINT: product / a; PRINT: " ";
PRINT: "\n";
