      PROGRAM WALK
      CHARACTER*12 LINE, TWICE
      INTEGER V(7)
      DATA V /1, 2, 3, 4, 5, 6, 7/
      WRITE (6, 10) V
   10 FORMAT (4HROW:, I2, 2(' <', I1, '>') : ' more')
      WRITE (6, '(T10, A, TL8, A, TR1, A, 3X / A)') 'c', 'a', 'b', 'd'
      WRITE (6, '(A, I3, A)') TWICE(4), 5, TWICE(60)
      LINE = ' 1 2  345-1 '
      READ (LINE, '(BZ, I3, BN, I3, F5.2)') I, J, X
      PRINT *, I, J, X
      LINE = '2*4,,9 / 5'
      READ (LINE, *) V
      PRINT *, V
      READ (LINE, '(I3)', IOSTAT = K) I
      PRINT *, K .GT. 0
      END

      CHARACTER*(*) FUNCTION TWICE(N)
      WRITE (TWICE, '(2I4)') N, N
      END
