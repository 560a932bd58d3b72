      X = 1
      PRINT '(I3)', X
      END
