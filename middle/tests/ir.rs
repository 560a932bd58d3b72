//! The IR's text, its verifier and its passes.

use plc_middle::{Level, Machine, drop_checks, optimise, parse, print, verify};

fn optimised_for(integers: std::ops::RangeInclusive<i64>, text: &str) -> String {
    let mut module = parse(text).unwrap();
    optimise(&mut module, &Machine { integers, is_legal: false }, Level::Optimised);
    print(&module)
}

fn optimised(text: &str) -> String {
    optimised_for(i64::MIN..=i64::MAX, text)
}

fn faults(text: &str) -> String {
    verify(&parse(text).unwrap()).unwrap_err().join("\n")
}

#[test]
fn printed_text_parses_back_to_itself() {
    let text = r#"
record node {int, ^node, [-1..2]real}
global head: ^node
global rows: [][1..3]string
memory 64
fn main() {
    var quotient: int
    var rest: int
    var callback = @twice
    $head = new<^node>()
    $head^?.f2[-1]? = to_real(call(3, callback)) / 2.5e-7
    resize(&$rows, 2)
    set_char<1>(&$rows[0][1]?, 1, '\n')
    @divide(7, 2) -> (quotient, rest)
    while quotient > 0 && !(rest == 1 || $head == nil<^node>) { quotient = quotient -% (1 - rest) }
    write(if try(@fail) < 0 then "a\"b" else do(clear(&$head^), int_to_text(check<0, 9>(rest))))
    switch rest, 1..2 low, else high
low:
    stop quotient, rest
high:
    trap range "{} is too high", rest
}
fn twice(n: int) -> int { return n *? 2 }
fn fail() { trap thrown "thrown", 5 }
fn divide(a: int, b: int) -> (int, int) { return floor_div?(a, b), a % b }
"#;
    let module = parse(text).unwrap();
    assert_eq!(verify(&module), Ok(()));
    let printed = print(&module);
    assert_eq!(print(&parse(&printed).unwrap()), printed);
    insta::assert_snapshot!(printed);
}

#[test]
fn the_verifier_names_each_fault_and_its_function() {
    insta::assert_snapshot!(faults("fn main() {\nwrite(1 + true)\n@f(1.5)\n}\nfn f(n: int) -> int { return }"), @"
    in `main`: expr5 (Call { function: function1, into: [] }) is ill-typed
    in `main`: expr2 (Op(Add(Exact))) is ill-typed
    in `f`: the exit of block0 has operands of the wrong types
    ");
    insta::assert_snapshot!(faults("global g: &int\nfn main() {}\nfn f(a: [1..2]int) {}"), @"
    a global or a field holds a reference, or nothing
    in `f`: a parameter or a result is an array or a record
    ");
}

#[test]
fn constants_fold_but_traps_wait_for_run_time() {
    insta::assert_snapshot!(optimised("fn main() {\nwrite(2 *? 3 +? 4)\nwrite(1 /? 0)\n}"), @"
    fn main() {
    b0:
        write(10)
        write(1 /? 0)
        return
    }
    ");
}

#[test]
fn nothing_folds_beyond_the_integers_of_the_target() {
    insta::assert_snapshot!(optimised_for(-99..=99, "fn main() { write(9 *? 9 *? 9 /? 81) }"), @"
    fn main() {
    b0:
        write(81 *? 9 /? 81)
        return
    }
    ");
}

#[test]
fn a_branch_on_a_constant_takes_its_dead_arm_and_callee_with_it() {
    insta::assert_snapshot!(optimised("fn main() { if 1 > 2 { @never() } else { write(1) } }\nfn never() {}"), @"
    fn main() {
    b0:
        jump b1
    b1:
        write(1)
        jump b2
    b2:
        return
    }
    ");
}

#[test]
fn adding_to_a_string_appends_in_place() {
    let text = "global s: string\nfn main() {\nvar c: char\n$s = concat($s, char_to_text(c))\n$s = concat(\"a\", $s)\n}";
    insta::assert_snapshot!(optimised(text), @r#"
    global s: string

    fn main() {
        var c: char
    b0:
        append_char(&$s, c)
        $s = concat("a", $s)
        return
    }
    "#);
}

#[test]
fn dropping_checks_keeps_what_wraps() {
    let mut module =
        parse("global a: [1..2]int\nfn main() { write(check<1, 2>($a[1]? +? 1) *% 2) }").unwrap();
    drop_checks(&mut module);
    insta::assert_snapshot!(print(&module), @"
    global a: [1..2]int

    fn main() {
    b0:
        write(($a[1] + 1) *% 2)
        return
    }
    ");
}
