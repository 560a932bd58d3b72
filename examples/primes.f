      PROGRAM PRIMES
      PARAMETER (LIMIT = 50)
      LOGICAL STRUCK(2:LIMIT)
      DATA STRUCK /49 * .FALSE./
      DO 20 N = 2, LIMIT
         IF (STRUCK(N)) GO TO 20
         WRITE (*, '(I0, A)', ADVANCE = 'NO') N, ' '
         DO 10 MULT = N * N, LIMIT, N
            STRUCK(MULT) = .TRUE.
   10    CONTINUE
   20 CONTINUE
      PRINT *
      END
