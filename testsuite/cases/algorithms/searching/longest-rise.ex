DECLS
n, previous, run, best, i, x
INSTRS
READ: n;
previous = 0;
run = 0;
best = 0;
i = 0;
WHILE (i < n) {
    READ: x;
    IF (x > previous) {
        run = run + 1;
    } ELSE {
        run = 1;
    }
    IF (run > best) {
        best = run;
    }
    previous = x;
    i = i + 1;
}
PRINT: best; PRINT: " ";
PRINT: "\n";
