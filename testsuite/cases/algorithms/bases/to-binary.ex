DECLS
bits[32], n, used
INSTRS
READ: n;
used = 0;
WHILE (n > 0) {
    bits[used] = n % 2;
    n = n / 2;
    used = used + 1;
}
WHILE (used > 0) {
    used = used - 1;
    PRINT: bits[used]; PRINT: " ";
}
PRINT: "\n";
