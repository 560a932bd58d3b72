      INTEGER V(6)
      CALL FILL(V(5), 3)
      END
      SUBROUTINE FILL(W, N)
      INTEGER W(N)
      W(N) = 1
      END
