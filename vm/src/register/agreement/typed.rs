//! Random well-typed `plc` programs.

use super::Grammar;

const PROGRAM: &str = "// plc target: plc 2
record node {int, str, int}
global g int addressed global h int global y real global u str addressed global round int
global table [4]int global grid [4][4]int global rows [4]node global p ^node global list []int addressed
routine main LOCALS
new node storeg p pushi 4200 reserve addrg list pushi 4 resize
again:
$S\n$S\n$S\n$S\n$S\n$S
pushg round pushi 25 inf jz end pushg round pushi 1 add storeg round jump again
end: pushg g pushg h pushl a pushl x pushl s pushg u stop
routine f param n int param r &int result int LOCALS
$s\n$s\n pushl r pushl n store pushl r load $i wadd return
routine pair param t str result int result str LOCALS $s $i pushl t return
routine same param n int result int pushl n return
routine down param n int pushl n jz done pushl n pushi 1 sub invoke down done: return
routine risky param t str param n int result int pushl t pushl t pushl n throw
routine outer result int LOCALS $t storel s $t $t $i invoke risky swap drop return
";
const LOCALS: &str = "local a int addressed local b int local x real local s str addressed local own [4]int local at &int local k int local part &[..]int";

pub(super) fn program(random: &mut fastrand::Rng) -> String {
    Grammar::new(random, rules).expand(&PROGRAM.replace("LOCALS", LOCALS), 5)
}

#[rustfmt::skip]
fn rules(letter: char) -> (usize, &'static [&'static str], &'static [&'static str]) {
    match letter {
        'S' => (1, &[
            "$s", "$s", "$s $s", "pushl a $i addrl a invoke f wadd storeg h", "$i addrg g pusha f call writei",
            "$t invoke pair writes writei", "$i invoke same writei", "pushi 9 invoke down", "$t catch outer, @ @: writei writes",
            "pushi 0 storel k @a: $s pushl k pushi 3 inf jz @b pushl k pushi 1 add storel k jump @a @b:",
            "pushi 0 storel k @a: $s pushl k pushg round inf jz @b pushl k pushi 1 wadd storel k jump @a @b:",
            "pushi 3 storel k @a: $s pushl k pushi 0 sup jz @b pushl k pushi 1 sub storel k jump @a @b:",
            "pushi 0 storel k @a: pushl k pushi 3 inf jz @b $s pushl k pushi 2 add storel k jump @a @b:",
        ], &["pushi 60 invoke down", "readi writei", "pushg p dispose", "pushnil fn()() call", "$i throw"]),
        's' => (2, &[
            "pushi 1 storel a", "pushl b storeg g", "$m storel a", "$m storel b", "$m storeg g", "$m storeg h", "$x fatan storel x", "$x fsin storeg y",
            "$t storel s", "$t pushs \"\" join pushi 0 pushi 0 substr storeg u", "$p $m store", "$p pushl b store", "$p pushi 7 store", "$i writei", "$m pushi 7 div writei", "$x writef writeln", "$t writes",
            "addrl s pushi 65 appendchr", "pushl s addrl s pushi 66 appendchr writes", "pushg p deref field 1 $t store", "addrg u pushs \"é\" append",
            "$c jz @ $s @:", "$c not jz @a $s jump @b @a: $s @b:", "$j switch 1, @a, @b, @c @a: $s @b: $s @c:",
            "$c jz @ pushl a storel b @:", "$c not jz @a pushi 4 storel b jump @b @a: pushl k storel b @b:",
            "pushs \"ab\" $t join storel s addrl s $j pushi 1 bitand pushi 1 cut", "addrl s pushl s append pushl s pushi 9 writepad pushs \"\" storel s",
            "addrg rows $j index 0 pushg p deref move", "pushg p deref addrg rows $j index 0 move", "addrg rows $j index 0 clear", "pushg p dispose new node storeg p",
            "$w $i storew", "$w pushl b storeb", "$w pushl a storew", "pushl a $m storel a storel b", "pushl a addrl a $m store writei",
            "$l storel part pushl part length writei", "$l storel part pushl part $j element pushl b store",
            "$p storel at pushl at pushl at load pushi 1 wadd store", "addrl own addrg table move", "skipline", "pushl s $t storel s writes", "$t drop",
        ], &["pushl at load drop", "pushl at jump @ @: load writei", "pushl b pushi -7 wadd pushl k storeb", "err \"no\"", "addrl s $i $i cut", "addrl s $i appendchr"]),
        'm' => (1, &["$i pushi 1000 mod"], &["$i"]),
        'i' => (6, &[
            "pushi $n", "pushg g", "pushg h", "pushl a", "pushl b", "pushg round", "$m $m $a", "$m pushi $n $a", "pushi $n $m $a", "$i $i $b pushi 999 mod", "$i pushi $n $b pushi 999 mod",
            "$i pushi $d $q", "$i $i pushi 7 bitand pushi 1 add $q", "$c", "$p load", "$p load", "$w loadw pushi 255 bitand", "$w loadb", "$i $i swap sub", "$i dup add",
            "$x fcos pushf 9 fmul round", "$t strlen", "pushs \"abcd\" storel s pushl s $j charat 0", "$t pushs \"wxyz\" join $j charat 0", "$t $t compare", "$j check 0, 3", "pushg list length", "addrg list load length", "$c jz @a pushl b jump @b @a: pushi 3 @b:",
            "$c jz @a $i jump @b @a: $i @b:", "pushi 1 pushi 2 pushi 3 pushi 4 pushl a pushi 6 pushi 7 pushi 8 pushi 9 $i add add add add add add add add add",
        ], &["$i $i $q", "pushi 9223372036854775807 $i $a", "pushi -9223372036854775808 pushi -1 $q", "$i loadb", "$t $i charat 1", "$i check 0, 5", "$x pushf 1e30 fmul trunc"]),
        'p' => (2, &[
            "addrl a", "addrg g", "addrg table $j index 0", "addrl own $j index 0", "addrg table $j pushi 1 add index 1", "addrg grid $j index 0 $j index 0",
            "addrg rows $j index 0 field 2", "pushg p deref field 0", "pushg p deref field 2", "pushg p deref dup drop dup swap drop field 2", "addrg list $j element",
            "$l $j element", "addrg rows slice $j element field 2", "$l pushi 2 pushi 3 subslice 1 pushi 1 element",
        ], &["pushl part $i element", "$l $i $i subslice 0 pushi 0 element", "addrg table $i index 0", "pushnil ^node deref field 0", "addrl own pushi 9223372036854775807 pushi 1 add index 0"]),
        'l' => (1, &["addrg table slice", "addrl own slice", "addrg list slice", "addrg grid slice $j element slice"], &["pushl part"]),
        'x' => (3, &["pushl x", "pushg y", "pushf 0.25", "$i itof", "$x $x $f", "$x pushf 1.5 $f", "$x fabs fsqrt", "$x $x fdiv", "$x pushf 4 fquot", "$x fneg", "$x fsingle"], &["$x $x fquot"]),
        'c' => (1, &[
            "pushg round pushi 2 mod", "$i $i $r", "$i $i $r", "$i pushi $n $r", "$x $x f$o", "$x pushf 0.5 f$o", "$x $x equal", "$i not", "$c not", "$c $c and", "$c $c or",
            "$i $i below", "pushg p pushnil ^node equal",
        ], &["$i pushi 9223372036854775807 $r"]),
        't' => (3, &["pushl s", "pushg u", "pushs \"ab\"", "pushs \"c\" $i stri join", "pushg p deref field 1 load", "pushl s pushg u swap drop", "$t dup drop"], &[]),
        'w' => (2, &["pushi 4100", "$j pushi 4096 wadd"], &[]),
        'j' => (2, &["pushi 2", "pushg round pushi 4 mod", "$i pushi 3 bitand"], &[]),
        'a' => (3, &["add", "sub", "mul"], &[]),
        'b' => (9, &["wadd", "wsub", "wmul", "bitand", "bitor", "bitxor", "shl", "shr", "sar"], &[]),
        'q' => (4, &["div", "mod", "floordiv", "floormod"], &[]),
        'f' => (3, &["fadd", "fsub", "fmul"], &[]),
        'r' => (2, &["$o", "equal"], &[]),
        'o' => (4, &["inf", "infeq", "sup", "supeq"], &[]),
        'n' => (5, &["0", "1", "2", "-5", "17"], &[]),
        'd' => (5, &["1", "8", "7", "-3", "2"], &[]),
        _ => unreachable!(),
    }
}
