DECLS n, sum
INSTRS
PRINT: "A number: ";
READ: n;
WHILE (n > 0) {
    sum = sum + n % 10;
    n = n / 10;
}
PRINT: sum;
