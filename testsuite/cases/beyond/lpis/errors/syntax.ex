DECLS n
INSTRS
PRINT n; // error
n = 1 // error
PRINT: n;
