read -r path; case "$path" in *.p) test -f "$path" && echo pushi 7 writei;; esac
