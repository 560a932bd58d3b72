: positive
  0> if ." yes" \ error
;
