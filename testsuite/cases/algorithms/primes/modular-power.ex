DECLS
x, n, modulus, power
INSTRS
READ: x;
READ: n;
READ: modulus;
power = 1;
WHILE (n > 0) {
    IF (n % 2 == 1) {
        power = power * x % modulus;
    }
    x = x * x % modulus;
    n = n / 2;
}
PRINT: power; PRINT: " ";
PRINT: "\n";
