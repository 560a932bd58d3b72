program fields
  double precision d
  real x(8)
  data x /0.0, 0.25, 0.35, -0.004, 9.9996, 123456.7, 1e-20, -2.5e15/
  do i = 1, 8
    print '(F4.1, F9.3, 1X, F0.2, E12.4, 1PE12.3, 0PG13.4, ES11.2E3, F3.0)', (x(i), j = 1, 8)
    print *, x(i), dble(x(i)) / 3
  end do
  d = 1d0 / 3
  print '(D22.15, SP, F8.3, I4, SS, I4.3, -2PE12.4, 2PF8.2)', d, d, 5, 5, d, d
  print *, 0.1, 99999999.0, 1e9, 0.099999994, 1d17, 1d-300, (1.5, -1e10)
  print '(B8, O4, Z9, L3, I2)', 5, 64, -2, .true., 100
end
