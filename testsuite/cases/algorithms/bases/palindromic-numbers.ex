DECLS
n, i, x, rest, mirror
INSTRS
READ: n;
i = 0;
WHILE (i < n) {
    READ: x;
    rest = x;
    mirror = 0;
    WHILE (rest > 0) {
        mirror = mirror * 10 + rest % 10;
        rest = rest / 10;
    }
    IF (mirror == x) {
        PRINT: "yes ";
    } ELSE {
        PRINT: "no ";
    }
    i = i + 1;
}
PRINT: "\n";
