      PROGRAM KINDS
      CHARACTER TEXT*6, HOW*10
      DOUBLE PRECISION D
      LOGICAL THERE
      OPEN (1, FILE = 'table.txt', STATUS = 'NEW')
      WRITE (1, '(A)') '12, "a b"', ' 2.5', 'more'
      REWIND 1
      READ (1, *) I, TEXT
      READ (1, '(F5.1)') X
      BACKSPACE 1
      WRITE (1, '(A)') 'last'
      REWIND 1
      READ (1, '(/ A)') HOW
      READ (1, *, END = 10) J
      PRINT *, 'wrong'
   10 PRINT *, I, TEXT, X, HOW
      CLOSE (1, STATUS = 'DELETE')
      INQUIRE (FILE = 'table.txt', EXIST = THERE)
      OPEN (2, FILE = 'table.txt', STATUS = 'OLD', IOSTAT = K)
      PRINT *, THERE, K .GT. 0
      OPEN (3, STATUS = 'SCRATCH', FORM = 'UNFORMATTED')
      WRITE (3) -5, 1E-40, 0.1D0, .TRUE., 'ab'
      BACKSPACE 3
      READ (3) I, X, D, THERE, TEXT(3:4)
      PRINT *, I, X, D, THERE, TEXT
      OPEN (4, STATUS = 'SCRATCH', ACCESS = 'DIRECT', RECL = 4)
      WRITE (4, REC = 3) -1.5
      READ (4, REC = 3) X
      INQUIRE (4, NEXTREC = N, FORM = HOW)
      READ (4, REC = 9, ERR = 20) X
      PRINT *, 'wrong'
   20 PRINT *, X, N, HOW
      END
