      PROGRAM SHARE
      COMMON /B/ N, X(4), M
      COMPLEX Z(2)
      CHARACTER WORDS(2)*3, WHOLE*6
      INTEGER GRID(2, 0:2)
      EQUIVALENCE (X, Z), (WORDS, WHOLE)
      DATA ((GRID(I, J), I = 1, 2), J = 0, 2) /1, 2, 3, 3*9/
      Z(2) = Z(1) * (0.0, 1.0)
      CALL BUMP
      PRINT *, N, X, M
      WHOLE = 'abcd'
      WORDS(2)(2:) = 'xyz'
      CALL MARK(WHOLE(2:4))
      PRINT *, WORDS, '|', WHOLE
      CALL ROW(GRID(2, 0), 3)
      PRINT *, GRID
      END

      BLOCK DATA
      COMMON /B/ N, X(4), M
      DATA N, X, M /1, 2.0, 3.0, 2*0.0, 7/
      END

      SUBROUTINE BUMP
      COMMON /B/ K, Y(2, 2), L
      L = L + K
      Y(1, 1) = Y(2, 2) * 4
      END

      SUBROUTINE MARK(S)
      CHARACTER*(*) S
      S(LEN(S):) = '*'
      END

      SUBROUTINE ROW(V, N)
      INTEGER V(N)
      V(N) = -V(1)
      END
