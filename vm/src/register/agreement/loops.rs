//! Random `plc` programs of counted loops over arrays, whose checks native code moves and whose rounds it joins.

use super::Grammar;

const PROGRAM: &str = "// plc target: plc 2
global reals [28]real global others [28]real global ints [28]int global grid [28][4]int
global list []int addressed global rows [][]int addressed global text str addressed global round int
routine main local c int
addrg list pushi 28 resize addrg rows pushi 2 resize addrg rows pushi 1 element pushi 28 resize
pushs \"abcdefghijklmnopqrstuvwxyz01\" storeg text
fill: addrg reals pushl c index 0 pushl c itof pushf 0.3 fadd store addrg ints pushl c index 0 pushl c pushi 7 mul store
pushl c pushi 27 inf jz again pushl c pushi 1 add storel c jump fill
again: addrg reals slice addrg ints slice addrg reals $k index 0 $k invoke work
pushg round pushi 3 inf jz end pushg round pushi 1 add storeg round jump again
end: pushi 0 storel c
show: addrg reals pushl c index 0 load writef addrg others pushl c index 0 load writef addrg ints pushl c index 0 load writei
addrg list pushl c element load writei pushl c pushi 27 inf jz done pushl c pushi 1 add storel c jump show
done: pushg text stop
routine work param xs &[..]real param ns &[..]int param factor &real param k int local c int local d int local sum int local x real
pushf 1.5 storel x\n$L\n$L\n$L\n pushl c writei pushl d writei pushl sum writei return
";

pub(super) fn program(random: &mut fastrand::Rng) -> String {
    Grammar::new(random, rules).expand(PROGRAM, 5)
}

#[rustfmt::skip]
fn rules(letter: char) -> (usize, &'static [&'static str], &'static [&'static str]) {
    match letter {
        'L' => (1, &[
            "$k storel c @a: $B pushl c $e inf jz @b pushl c pushi 1 add storel c jump @a @b:",
            "$k storel c @a: $B pushl c pushi 1 wadd storel c pushl c $e sup jz @a",
            "$k storel c @a: $B pushl c pushi 3 add storel c $e pushl c infeq jz @a",
            "$e storel c @a: $B pushl c $k sup jz @b pushl c pushi 1 sub storel c jump @a @b:",
            "$k storel c @a: pushl c $e inf jz @b $B pushl c pushi 1 add storel c jump @a @b:",
            "$k storel c pushi 5 storel d @a: $B pushl c pushl k add storel c pushl d pushi 1 sub storel d pushl d pushi 0 infeq jz @a",
        ], &[]),
        'B' => (1, &["$v", "$v", "$v $v", "$v $s", "$s $s"], &[]),
        'v' => (1, &["$r $x store", "$r $r load $x $f store", "$n $i store"], &[]),
        's' => (1, &[
            "pushl sum $i add storel sum", "pushl sum pushl c pushl k mul add storel sum", "pushl factor pushl x store",
            "$i pushi 9 inf jz @ $v @:", "pushl k pushi 9 sup jz @ addrg ints pushl k pushi 99 add index 0 load writei @:",
            "pushl sum pushl c inf jz @ pushl c storel sum @:", "pushg text $j charat 0 storel sum", "addrg text $j pushi 66 setchar 0",
            "addrg grid pushl c index 0 pushl k pushi 3 bitand index 0 $i store", "pushg list length storel sum", "addrg list pushi 28 pushl c add resize",
        ], &["addrg list pushl c resize", "addrg text pushi 0 pushi 1 cut", "pushl c pushi 9223372036854775790 add storel sum", "addrg rows pushi 0 element $j element load drop"]),
        'r' => (1, &["addrg reals $j index 0", "addrg others $j index 0", "pushl xs $j element"], &[]),
        'n' => (1, &["addrg ints $j index 0", "addrg list $j element", "pushl ns $j element", "addrg rows pushi 1 element $j element"], &[]),
        'x' => (4, &["pushl x", "pushl factor load", "$r load", "pushf 0.75", "$x $x $f", "$x fneg", "$x fabs fsqrt", "$x fsingle"], &[]),
        'i' => (3, &["pushl k", "$n load", "pushi 5", "$n load $i wadd", "$n load $n load bitxor", "pushl c"], &[]),
        'f' => (3, &["fadd", "fsub", "fmul"], &[]),
        'j' => (1, &["pushl c", "pushl c", "pushl c pushi 1 add", "pushl c pushi 1 sub", "pushl c pushi 2 wadd", "pushi 26 pushl c sub", "pushl k"], &["pushl c pushi 2 mul", "pushl c pushi 9 add", "pushl c pushi -9223372036854775808 wmul"]),
        'k' => (2, &["pushi 1", "pushg round pushi 1 add", "pushi 3"], &["pushi 0"]),
        'e' => (2, &["pushi 20", "pushl k pushi 17 add", "pushg round", "pushl ns length pushi 6 sub"], &["pushi 27", "pushi 9223372036854775807"]),
        _ => unreachable!(),
    }
}
