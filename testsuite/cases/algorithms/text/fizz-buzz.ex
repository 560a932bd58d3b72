DECLS
n
INSTRS
n = 1;
WHILE (n < 16) {
    IF (n % 15 == 0) {
        PRINT: "FizzBuzz ";
    } ELSE IF (n % 3 == 0) {
        PRINT: "Fizz ";
    } ELSE IF (n % 5 == 0) {
        PRINT: "Buzz ";
    } ELSE {
        PRINT: n; PRINT: " ";
    }
    n = n + 1;
}
PRINT: "\n";
