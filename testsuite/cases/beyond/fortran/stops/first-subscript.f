      INTEGER M(2, 3)
      READ *, I
      PRINT *, M(I, 1)
      END
