create line 80 allot
0 value file
s" notes.txt" w/o create-file throw to file
s" one" file write-line throw  s\" two\r\nthree" file write-file throw  char ! file emit-file throw
file close-file throw
s" notes.txt" s" kept.txt" rename-file .
s" notes.txt" r/o open-file . drop
s" kept.txt" r/o open-file throw to file
: lines ( -- ) begin line 80 file read-line throw while line swap type ." |" repeat drop ;
lines  file file-size throw d.  4. file reposition-file .  line 3 file read-file . line swap type cr
file close-file throw
s" kept.txt" slurp-file nip .  s" kept.txt" delete-file . cr
