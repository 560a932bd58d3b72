DECLS STRUCT pupil {STRING name, REAL marks[2]}, pupil one, pupil copy
FUNC REAL mean(pupil p) { INSTRS RETURN: (p.marks[0] + p.marks[1]) / 2; }
PROC grade(pupil p, n) { INSTRS p.marks[1] = n; }
INSTRS
READ: one.name;
READ: one.marks[0];
copy = one;
CALL: grade(one, 4);
PRINT: one.name; PRINT: " "; PRINT: mean(one); PRINT: " "; PRINT: INT(mean(copy));
PRINT: (!(one.name == "Ana") || 0 ? " no\n" : " yes\n");
