DECLS
column[5]

FUNC safe(row, place) {
    DECLS ok, r
    INSTRS
    ok = 1;
    r = 0;
    WHILE (r < row) {
        IF (column[r] == place || column[r] + r == place + row || column[r] - r == place - row) {
            ok = 0;
        }
        r = r + 1;
    }
    RETURN: ok;
}

FUNC solutions(row) {
    DECLS total, c
    INSTRS
    total = 0;
    IF (row == 5) {
        total = 1;
    } ELSE {
        c = 0;
        WHILE (c < 5) {
            IF (safe(row, c) == 1) {
                column[row] = c;
                total = total + solutions(row + 1);
            }
            c = c + 1;
        }
    }
    RETURN: total;
}

INSTRS
PRINT: solutions(0); PRINT: " ";
PRINT: "\n";
