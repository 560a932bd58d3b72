      PROGRAM WAYS
      EXTERNAL HALF
      INTRINSIC SQRT
      SQ(T) = T * T
      PRINT *, APPLY(HALF, 9.0), APPLY(SQRT, SQ(SQ(2.0)))
      CALL START(10)
      DO 30 I = -1, 1
         CALL TALLY(I, *10, *20)
         PRINT *, 'none'
         GO TO 30
   10    PRINT *, 'first'
         GO TO 30
   20    PRINT *, 'second'
   30 CONTINUE
      ASSIGN 50 TO NEXT
      GO TO NEXT
   40 STOP
   50 DO 60 X = 1.0, 0.0, -0.5
   60 PRINT *, X, I
      GO TO (50, 40), I
      END

      FUNCTION APPLY(F, X)
      APPLY = F(F(X))
      END

      FUNCTION HALF(X)
      HALF = X / 2
      END

      SUBROUTINE TALLY(N, *, *)
      SAVE KEPT
      KEPT = KEPT + 1
      PRINT *, KEPT
      IF (N) 1, 2, 3
    1 RETURN 1
    3 RETURN 2
      ENTRY START(M)
      KEPT = M
    2 END
