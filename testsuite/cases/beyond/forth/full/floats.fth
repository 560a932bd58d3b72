fvariable side  2e side f!
side f@ fsqrt f. 1e 8e f/ fs. 2.5e fround f. -1.5e floor f. 2e 10e f** f>d d.
4 set-precision 12345e fe. 0.125e f. cr
