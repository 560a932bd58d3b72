DECLS
composite[51], n, multiple
INSTRS
n = 2;
WHILE (n <= 50) {
    IF (composite[n] == 0) {
        PRINT: n; PRINT: " ";
        multiple = n * n;
        WHILE (multiple <= 50) { composite[multiple] = 1; multiple = multiple + n; }
    }
    n = n + 1;
}
PRINT: "\n";
