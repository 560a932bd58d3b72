1 2 plus
