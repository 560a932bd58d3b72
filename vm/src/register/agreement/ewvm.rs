//! Random EWVM programs: mostly sound, with a dash of every accident.

use super::Grammar;

/// Globals: 0 to 2 are integers, 3 a real, 4 a string, 5 a block, 6 the counter, 7 to 10 an array.
const PROGRAM: &str = "
pushn 4 pushs \"text\" alloc 2 dup 1 pushi 1 store 0 dup 1 pushi 2 store 1 pushn 5 $b pushn 2
again:
$S\n$S\n$S\n$S\n$S\n$S
pushg 6 pushi 1 add dup 1 storeg 6 pushi 30 supeq jz again
pushg 0 writef pushg 1 writef pushg 3 writef
stop
f: pushn 2 $s\n$s\n pushl -1 $i add pushi 97 mod storel -1 pop 2 return
leaky: pushn 2 $s pushg 6 pushi 7 mod jz done pop 1 done: return
down: pushl -1 jz bottom pushl -1 pushi 1 sub pusha down call pop 1 bottom: return
";

pub(super) fn program(random: &mut fastrand::Rng) -> String {
    Grammar::new(random, rules).expand(PROGRAM, 5)
}

#[rustfmt::skip]
fn rules(letter: char) -> (usize, &'static [&'static str], &'static [&'static str]) {
    match letter {
        'b' => (1, &["start"], &[""]),
        'S' => (1, &[
            "$s", "$s", "$s $s", "$i pusha f call storeg $g", "$i pusha f nop call pop 1", "pusha leaky call pop 1",
            "$i pushi 5 mod dup 1 mul pusha down call pop 1", "pushi 3 @a: dup 1 jz @b $s pushi 1 sub jump @a @b: pop 1",
        ], &["pushi 60 pusha down call", "read atoi writei", "return", "start"]),
        's' => (2, &[
            "pushi 1 storeg $g", "nop", "$i pushi 1000 mod storeg $g", "$i pushi 99 mod storel $l", "$x fsin storeg 3",
            "$i writei", "$x writef writeln", "$t writes", "$t storeg 4", "$c jz @ $s @:", "$c not jz @a $s jump @b @a: $s @b:",
            "pushgp $j padd $i pushi 50 mod store 7", "pushg 5 $k $i pushi 50 mod storen",
            "pushgp $j pushi 7 add $i pushi 9 mod storen", "pushfp $i pushi 50 mod store $l",
            "pushg 0 $i pushi 9 mod storeg 0 storeg 1", "pushl 0 pushgp pushi 3 store 0 writei", "read pop 1",
            "pushn 6 pop 6", "pushn 2 pushi 2 popn", "$i $i copy 2 pop 4",
        ], &["$i", "pop 1", "$i storeg 40", "$i storel 5", "$i storel -1", "$i storeg -100", "pushg 5 pushi 0 pushgp storen", "err \"no\""]),
        'i' => (5, &[
            "pushi $n", "pushg $g", "pushl $l", "pushg 6", "pushi 3", "$i $i add", "$i $i sub", "$i pushi 99 mod $i pushi 99 mod mul",
            "$i pushi $n add check -9007199254740991, 9007199254740991", "$i pushi 7 div", "$i dup 1 mul pushi 1000 mod", "$c",
            "$i $i swap sub", "$x fcos pushi 9 fmul pushi 20 fadd ftoi", "pushgp $j padd load 7", "pushg 5 $k loadn",
            "pushg 5 $k padd load 0", "pushfp load $l", "$i $i pushsp load -1 add sub", "$t strlen", "pushi 4 pushsp nop load 0 add",
            "$c jz @a $i jump @b @a: $i @b:", "pushi 1 pushi 2 pushi 3 pushi 4 pushl 0 pushi 6 pushi 7 pushi 8 pushi 9 $i add add add add add add add add add",
        ], &["$x", "$t", "$i $i div", "$i $i mod", "pushg 30", "pushg -70", "pushi 9007199254740991 $i add", "pushsp load 1", "pushg 5 load 2", "$i check 0, 5", "pushi 1 pushi -0 fdiv", "pushfp"]),
        'x' => (2, &["pushg 3", "pushf 0.25", "$i itof", "$x $x fadd", "$x $x fsub", "$x $x fmul", "$x pushf 3 fdiv"], &["$t", "pushi 0 pushi 0 fdiv", "$x $x fdiv"]),
        'c' => (1, &[
            "pushg 6 pushi 2 mod", "$i $i $r", "$i pushi $n $r", "$x $x f$o", "$i not", "$c not", "$c $c and", "$c $c or", "$t $t equal",
            "pushg 5 pushgp equal", "$x $i equal",
        ], &["$x $x inf", "$t not", "$t $x finf"]),
        't' => (2, &["pushg 4", "pushs \"ab\"", "$t $t concat", "$i stri"], &[]),
        'r' => (2, &["$o", "equal"], &[]),
        'o' => (4, &["inf", "infeq", "sup", "supeq"], &[]),
        'j' => (2, &["pushi 2", "pushg 6 pushi 4 mod check 0, 3"], &["pushi 500", "pushf 0.5"]),
        'k' => (2, &["pushi 0", "pushg 6 pushi 2 mod"], &["pushi 2", "pushi -1"]),
        'n' => (6, &["0", "1", "2", "-5", "17", "-0"], &[]),
        'g' => (3, &["0", "1", "2"], &[]),
        'l' => (2, &["0", "1"], &[]),
        _ => unreachable!(),
    }
}
