DECLS
n, steps, peak
INSTRS
READ: n;
steps = 0;
peak = n;
WHILE (n != 1) {
    IF (n % 2 == 0) {
        n = n / 2;
    } ELSE {
        n = 3 * n + 1;
    }
    IF (n > peak) {
        peak = n;
    }
    steps = steps + 1;
}
PRINT: steps; PRINT: " ";
PRINT: peak; PRINT: " ";
PRINT: "\n";
