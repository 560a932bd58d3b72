DECLS
index

FUNC fib(n) {
    INSTRS
    IF (n < 2) {
        RETURN: n;
    } ELSE {
        RETURN: fib(n - 1) + fib(n - 2);
    }
}

INSTRS
READ: index;
PRINT: fib(index); PRINT: " ";
PRINT: "\n";
