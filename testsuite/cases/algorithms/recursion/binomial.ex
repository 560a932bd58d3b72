DECLS
total, part

FUNC choose(n, k) {
    INSTRS
    IF (k == 0 || k == n) {
        RETURN: 1;
    } ELSE {
        RETURN: choose(n - 1, k - 1) + choose(n - 1, k);
    }
}

INSTRS
READ: total;
READ: part;
PRINT: choose(total, part); PRINT: " ";
PRINT: "\n";
