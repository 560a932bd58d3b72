//! Programs of several files.

use crate::Desk;

const MAIN: &str = "uses Halves;\nbegin\n  writeln(half(8))\nend.\n";
const HALVES: &str = "unit Halves;\ninterface\nfunction half(n: integer): integer;\nimplementation\n\
    function half(n: integer): integer;\nbegin\n  half := n div 2\nend;\nend.\n";

#[test]
fn an_error_names_the_file_that_has_it() {
    for (wrong, code) in [("n div two", 1), ("n div (n - 8)", 3)] {
        let desk = Desk::with(&[
            ("main.pas", MAIN),
            ("halves.pas", &HALVES.replace("n div 2", wrong)),
        ]);
        let output = desk.plc("main.pas --run --message-format short");
        assert!(
            output.code == code && output.stderr.starts_with("halves.pas:7:"),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_ring_of_interfaces_is_spelt_out() {
    let desk = Desk::with(&[
        ("main.pas", "uses Hen; begin end."),
        (
            "hen.pas",
            "unit Hen; interface uses Egg; implementation end.",
        ),
        (
            "egg.pas",
            "unit Egg; interface uses Hen; implementation end.",
        ),
    ]);
    let said = desk.plc("check main.pas").stderr;
    assert!(
        said.contains("[cycle]") && said.contains("Hen") && said.contains("Egg"),
        "{said}"
    );
    desk.write(
        "egg.pas",
        "unit Egg; interface implementation uses Hen; end.",
    );
    assert_eq!(desk.plc("check main.pas").stderr, "");
}

#[test]
fn a_file_that_includes_itself_is_an_error() {
    let desk = Desk::with(&[
        ("main.pas", "begin {$I a.inc} end."),
        ("a.inc", "{$I a.inc}"),
    ]);
    assert!(desk.plc("check main.pas").stderr.contains("[cycle]"));
}

#[test]
fn a_unit_may_be_saved_in_any_way() {
    let saved = format!("\u{feff}{}\u{1a}", HALVES.replace('\n', "\r\n"));
    let desk = Desk::with(&[("main.pas", MAIN), ("HALVES.PAS", &saved)]);
    assert_eq!(desk.plc("main.pas --run").stdout, "4\n");
}

#[test]
fn the_debugger_stops_in_a_unit() {
    let desk = Desk::with(&[("main.pas", MAIN), ("halves.pas", HALVES)]);
    let said = desk
        .feed(
            &["debug", "main.pas"],
            "break halves.pas:7\ncontinue\nprint n\nbacktrace\n",
        )
        .stdout;
    assert!(
        said.contains("half := n div 2")
            && said.contains("n = 8")
            && said.contains("#0 half, line 7 of halves.pas"),
        "{said}"
    );
}
