//! The cases of `tests/dialects`, whose expected outputs are Free Pascal's and Gforth's.

use crate::Desk;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/dialects");

#[test]
fn each_case_gives_the_output_of_its_yardstick() {
    let output = Desk::with(&[]).feed(&["test", "--exact", FOLDER], "");
    assert_eq!(output.code, 0, "{}{}", output.stdout, output.stderr);
}

#[test]
#[cfg(unix)]
#[ignore = "needs Free Pascal and Gforth"]
fn the_expected_outputs_are_the_yardsticks() {
    let expectations = crate::project_files("tests/dialects", "out");
    assert!(expectations.len() > 10);
    for expected in expectations {
        let folder = expected.parent().unwrap().display();
        let name = expected.file_stem().unwrap().display();
        let run = if expected.with_extension("pas").exists() {
            format!("fpc -Mobjfpc -Sh -Cro {name}.pas >&2 && ./{name}")
        } else {
            format!("gforth {name}.fs -e bye")
        };
        let script = format!("cp -R '{folder}/.' . && touch {name}.in && {run} <{name}.in");
        let output = Desk::with(&[]).shell(&script);
        assert_eq!(
            output.stdout,
            std::fs::read_to_string(&expected).unwrap(),
            "{name}: {}",
            output.stderr
        );
    }
}

fn run(name: &str, source: &str, options: &str) -> crate::Output {
    Desk::with(&[(name, source)]).plc(&format!("{name} --run {options}"))
}

#[test]
fn the_flag_chooses_the_mode_of_a_file_that_names_none() {
    let program = "var n: integer; begin n := -1; writeln(n mod 5) end.";
    assert_eq!(run("a.pas", program, "").stdout, "-1\n");
    assert_eq!(
        run("a.pas", program, "--dialect iso").stdout,
        "          4\n"
    );
    assert_eq!(
        run("a.pas", &format!("{{$mode tp}}{program}"), "--dialect iso").stdout,
        "-1\n"
    );
}

#[test]
fn a_directive_that_would_drop_a_check_gets_a_warning() {
    let output = run(
        "a.pas",
        "{$R-} var d: 0..9; begin d := 9; inc(d); writeln(d) end.",
        "",
    );
    assert!(
        output.code == 3 && output.stderr.contains("warning"),
        "{}",
        output.stderr
    );
}

#[test]
fn iso_refuses_what_the_standard_does() {
    for program in [
        "var nil: integer; begin end.",
        "var s: packed array[1..2] of 'a'..'z'; begin s := 'ab' end.",
    ] {
        assert_eq!(run("a.pas", program, "--dialect iso").code, 1, "{program}");
    }
}

#[test]
fn each_file_has_its_buffer_before_it_is_opened() {
    let program = "var f, g: file of integer; begin f^ := 1; g^ := 2; writeln(f^:1, g^:1) end.";
    assert_eq!(run("a.pas", program, "--dialect iso").stdout, "12\n");
}

#[test]
fn the_arguments_follow_two_dashes() {
    let program = "begin writeln(ParamCount, ParamStr(2)) end.";
    assert_eq!(run("a.pas", program, "-- a --run").stdout, "2--run\n");
}

#[test]
fn a_value_that_does_not_fit_its_file_is_an_error() {
    let program = "var f: file of integer; n: integer; begin assign(f, 'n'); rewrite(f); n := maxint; write(f, n + 1) end.";
    let output = run("a.pas", program, "");
    assert!(
        output.code == 3 && output.stderr.contains("does not fit"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_failure_that_passes_a_finally_keeps_its_place() {
    let program = "var n: integer;\nbegin try\nwriteln(1 div n)\nfinally write('last') end end.";
    let output = run("a.pas", program, "--message-format short --warnings hide");
    assert_eq!((output.code, output.stdout.as_str()), (3, "last"));
    assert!(output.stderr.contains("a.pas:3:"), "{}", output.stderr);
}

#[test]
fn ewvm_refuses_files_and_exceptions_by_name() {
    for (name, source, reason) in [
        (
            "a.pas",
            "var f: text; begin assign(f, 'a'); rewrite(f) end.",
            "no files",
        ),
        (
            "a.pas",
            "begin try write(1) except end end.",
            "cannot catch",
        ),
        ("a.fs", "s\" a\" r/o open-file . .", "no files"),
    ] {
        let output = run(name, source, "--target ewvm");
        assert!(
            output.code == 1 && output.stderr.contains(reason),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_tester_can_show_the_line_that_fails_while_the_program_runs() {
    let program = "variable quiet  1 quiet !  create cells2 2 cells allot\n\
        : is-one 1 <> if source type then ;\n\
        : note quiet @ if postpone \\ then ;\n\
        0 cells2 key 1 and cells + !\n\
        note what follows\n\
        cells2 @ is-one";
    let output = Desk::with(&[("a.fs", program)]).feed(&["a.fs", "--run"], "0");
    assert_eq!(output.stdout, "cells2 @ is-one", "{}", output.stderr);
}

#[test]
fn a_marker_restores_the_search_order() {
    let program = "marker back  vocabulary own  also own  back  get-order .";
    assert_eq!(
        run("a.fs", program, "").stdout,
        run("a.fs", "get-order .", "").stdout
    );
}
