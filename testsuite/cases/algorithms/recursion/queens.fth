create column 5 cells allot  column 5 cells erase
: column[] ( index -- addr ) cells column + ;
: safe { row place -- n }
  0 { ok }
  1 to ok
  row 0 ?do
    i column[] @ place =  i column[] @ i + place row + = or  i column[] @ i - place row - = or if
      0 to ok
    then
  loop
  ok ;
: solutions { row -- n }
  0 { total }
  0 to total
  row 5 = if
    1 to total
  else
    5 0 ?do
      row i safe 1 = if
        i row column[] !  total row 1+ recurse + to total
      then
    loop
  then
  total ;
: main
  0 solutions .  cr ;
main
