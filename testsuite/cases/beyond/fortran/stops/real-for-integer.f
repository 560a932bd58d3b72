      READ *, N
      PRINT *, N
      END
