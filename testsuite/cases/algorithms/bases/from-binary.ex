DECLS
digits, total, weight
INSTRS
READ: digits;
total = 0;
weight = 1;
WHILE (digits > 0) {
    total = total + digits % 10 * weight;
    weight = weight * 2;
    digits = digits / 10;
}
PRINT: total; PRINT: " ";
PRINT: "\n";
