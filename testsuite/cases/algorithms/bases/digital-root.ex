DECLS
n, total
INSTRS
READ: n;
WHILE (n > 9) {
    total = 0;
    WHILE (n > 0) {
        total = total + n % 10;
        n = n / 10;
    }
    n = total;
    PRINT: n; PRINT: " ";
}
PRINT: "\n";
