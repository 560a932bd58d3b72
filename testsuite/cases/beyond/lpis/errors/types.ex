DECLS a[2], n
INSTRS
PRINT: a; // error
n[0] = 1; // error
n = "one"; // error
