1 2 + .
3 + . \ error
