grep -q "^      PROGRAM" "$1" || plc "$1" -o -
