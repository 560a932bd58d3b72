C     LU factorisation with partial pivoting, in the manner of LINPACK:
C     columns are passed to small routines as vectors.
      PROGRAM LINPAK
      INTEGER LDA, N
      PARAMETER (LDA = 201, N = 200)
      DOUBLE PRECISION A(LDA, N), TOTAL
      INTEGER ROUNDS, ROUND, I, J, SEED
      READ *, ROUNDS
      TOTAL = 0
      SEED = 1325
      DO 30 ROUND = 1, ROUNDS
         DO 20 J = 1, N
            DO 10 I = 1, N
               SEED = MOD(3125 * SEED, 65536)
               A(I, J) = (SEED - 32768) / 16384D0
   10       CONTINUE
   20    CONTINUE
         CALL FACTOR(A, LDA, N)
         TOTAL = TOTAL + LOG(ABS(A(N, N)))
   30 CONTINUE
      PRINT '(F0.2)', TOTAL
      END

      SUBROUTINE FACTOR(A, LDA, N)
      INTEGER LDA, N, J, K, L, BIGGST
      DOUBLE PRECISION A(LDA, *), T
      DO 20 K = 1, N - 1
         L = BIGGST(N - K + 1, A(K, K)) + K - 1
         T = A(L, K)
         A(L, K) = A(K, K)
         A(K, K) = T
         CALL SCALE(N - K, -1 / T, A(K + 1, K))
         DO 10 J = K + 1, N
            T = A(L, J)
            A(L, J) = A(K, J)
            A(K, J) = T
            CALL AXPY(N - K, T, A(K + 1, K), A(K + 1, J))
   10    CONTINUE
   20 CONTINUE
      END

      INTEGER FUNCTION BIGGST(N, X)
      INTEGER N, I
      DOUBLE PRECISION X(*)
      BIGGST = 1
      DO 10 I = 2, N
         IF (ABS(X(I)) .GT. ABS(X(BIGGST))) BIGGST = I
   10 CONTINUE
      END

      SUBROUTINE SCALE(N, FACT, X)
      INTEGER N, I
      DOUBLE PRECISION FACT, X(*)
      DO 10 I = 1, N
         X(I) = FACT * X(I)
   10 CONTINUE
      END

      SUBROUTINE AXPY(N, FACT, X, Y)
      INTEGER N, I
      DOUBLE PRECISION FACT, X(*), Y(*)
      DO 10 I = 1, N
         Y(I) = Y(I) + FACT * X(I)
   10 CONTINUE
      END
