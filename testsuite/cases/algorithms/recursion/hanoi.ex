DECLS
discs

PROC shift(n, start, goal) {
    INSTRS
    IF (n > 0) {
        CALL: shift(n - 1, start, 6 - start - goal);
        PRINT: start; PRINT: " ";
        PRINT: "-> ";
        PRINT: goal; PRINT: " ";
        PRINT: "\n";
        CALL: shift(n - 1, 6 - start - goal, goal);
    }
}

INSTRS
READ: discs;
CALL: shift(discs, 1, 3);
