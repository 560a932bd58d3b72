DECLS n, big, m[2][2]
INSTRS
READ: n;
big = (n > 5 ? n : 5);
m[1][0] = big % 4;
IF (m[1][0] > = 3 && n) { PRINT: "three "; } ELSE { PRINT: "other "; }
PRINT: big;
PRINT: "\n";
