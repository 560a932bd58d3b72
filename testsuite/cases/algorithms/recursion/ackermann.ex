DECLS
first, second

FUNC ack(m, n) {
    INSTRS
    IF (m == 0) {
        RETURN: n + 1;
    } ELSE IF (n == 0) {
        RETURN: ack(m - 1, 1);
    } ELSE {
        RETURN: ack(m - 1, ack(m, n - 1));
    }
}

INSTRS
READ: first;
READ: second;
PRINT: ack(first, second); PRINT: " ";
PRINT: "\n";
