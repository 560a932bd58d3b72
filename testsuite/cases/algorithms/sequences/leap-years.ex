DECLS
n, i, year
INSTRS
READ: n;
i = 0;
WHILE (i < n) {
    READ: year;
    IF (year % 400 == 0 || (year % 4 == 0 && !(year % 100 == 0))) {
        PRINT: "leap ";
    } ELSE {
        PRINT: "common ";
    }
    i = i + 1;
}
PRINT: "\n";
