      OPEN (1, FILE = 'numbers.txt', STATUS = 'OLD')
      READ (1, *) I, J
      PRINT *, I + J
      END
