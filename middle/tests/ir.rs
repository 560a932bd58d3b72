//! The IR's text and its verifier.

use plc_middle::{parse, print, verify};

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
