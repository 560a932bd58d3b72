//! `plc repl`, on a pipe.

use crate::Desk;

fn session(lines: &str) -> crate::Output {
    Desk::with(&[("twice.fs", ": twice 2 * ;")]).feed(&["repl", "twice.fs"], lines)
}

#[test]
fn each_line_shows_the_stack() {
    let output = session("2 3\n+ twice dup .\n: long\n1 ;\nlong\nbye\n7");
    assert_eq!(
        output.stdout,
        "<0>\n<2> 2 3\n10 \n<1> 10\n<1> 10\n<2> 10 1\n"
    );
}

#[test]
fn an_error_loses_no_definition() {
    let output = session(": one 1 ; nothing\n: broken if ;\n1 0 /\none twice .\n");
    assert_eq!(
        output.stderr.matches("error[").count(),
        3,
        "{}",
        output.stderr
    );
    assert!(output.stdout.contains("2 \n"), "{}", output.stdout);
}

#[test]
fn a_word_can_define_from_what_is_typed() {
    assert!(
        session("key 48 - constant n  n [if] .( yes) [then]\n1")
            .stdout
            .contains("yes")
    );
}

#[test]
fn see_shows_the_effect_and_the_code() {
    let shown = session("see twice\n").stdout;
    assert!(
        shown.contains("( x -- x )") && shown.contains("mul"),
        "{shown}"
    );
}
