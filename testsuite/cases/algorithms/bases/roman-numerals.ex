DECLS
n, i
INSTRS
READ: n;
WHILE (n >= 1000) {
    PRINT: "M";
    n = n - 1000;
}
IF (n >= 900) {
    PRINT: "CM";
    n = n - 900;
}
IF (n >= 500) {
    PRINT: "D";
    n = n - 500;
}
IF (n >= 400) {
    PRINT: "CD";
    n = n - 400;
}
WHILE (n >= 100) {
    PRINT: "C";
    n = n - 100;
}
IF (n >= 90) {
    PRINT: "XC";
    n = n - 90;
}
IF (n >= 50) {
    PRINT: "L";
    n = n - 50;
}
IF (n >= 40) {
    PRINT: "XL";
    n = n - 40;
}
WHILE (n >= 10) {
    PRINT: "X";
    n = n - 10;
}
IF (n == 9) {
    PRINT: "IX";
    n = 0;
}
IF (n >= 5) {
    PRINT: "V";
    n = n - 5;
}
IF (n == 4) {
    PRINT: "IV";
    n = 0;
}
i = 0;
WHILE (i < n) {
    PRINT: "I";
    i = i + 1;
}
PRINT: "\n";
