DECLS n
INSTRS
PRINT: 5 % n; // stops
