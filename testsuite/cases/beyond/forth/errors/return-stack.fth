: stray i . ; \ error
: kept 1 >r ; \ error
