DECLS a,
a[2] // error
INSTRS
b = 1; // error
Total = 2; // error
