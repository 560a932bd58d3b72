DECLS
n, product, i
INSTRS
READ: n;
product = 1;
i = 1;
WHILE (i < n + 1) {
    product = product * i;
    i = i + 1;
}
PRINT: product; PRINT: " ";
PRINT: "\n";
