      PROGRAM SIDES
      REAL A, B, THIRD
      PRINT *, 'The two short sides?'
      READ *, A, B
      PRINT *, 'The long side is', THIRD(A, B)
      END

      REAL FUNCTION THIRD(X, Y)
      REAL X, Y
      THIRD = SQRT(X**2 + Y**2)
      END
