: square dup * ;
3 sqaure . \ error
