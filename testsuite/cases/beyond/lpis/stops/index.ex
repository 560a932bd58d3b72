DECLS a[2]
INSTRS
a[0 - 1] = 1; // stops
