DECLS
ways[21], amount, coin, i
INSTRS
READ: amount;
ways[0] = 1;
coin = 1;
WHILE (coin <= 8) {
    i = coin;
    WHILE (i < amount + 1) {
        ways[i] = ways[i] + ways[i - coin];
        i = i + 1;
    }
    coin = coin * 2;
}
PRINT: ways[amount]; PRINT: " ";
PRINT: "\n";
