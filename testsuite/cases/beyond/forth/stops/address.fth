1 .
0 @ . \ stops
