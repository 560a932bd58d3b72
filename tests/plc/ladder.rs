//! What a student does: climbs the ladder, reads the causes, and gets at a failure.

use serde_json::Value;

use crate::{Desk, Output};

/// plc itself, but for `v[i] := e`, which stores nothing.
const LOSES_ELEMENTS: &str = r#"sed 's/^\( *\)v\[.*\] := .*;/\1;/' "$1" | plc - --lang pascal -O0 --unchecked -o - 2>/dev/null"#;

fn test(desk: &Desk, options: &str) -> Output {
    desk.shell(&format!("plc test {options}"))
}

fn json(output: &Output) -> Value {
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr))
}

#[test]
fn what_compiles_nothing_gets_nothing_and_plc_gets_20() {
    let desk = Desk::with(&[]);
    let mark = |language: &str, command: &str| {
        let options = format!(
            "--builtin --required --lenient --json --lang {language} --compiler '{command}'"
        );
        json(&test(&desk, &options))["groups"][0]["mark"].as_f64()
    };
    for language in ["pascal", "forth", "ggo", "lgbti", "lpis", "fortran"] {
        for command in ["true", "false", "python3 mistyped.py {}", "mistyped {}"] {
            assert_eq!(mark(language, command), Some(0.0), "{language}: {command}");
        }
    }
    assert_eq!(mark("pascal", "plc {} -o -"), Some(20.0));
}

#[test]
fn a_command_that_cannot_start_is_reported_once() {
    let output = test(
        &Desk::with(&[]),
        "--builtin --compiler 'python3 mistyped.py {}'",
    );
    assert_eq!(
        output.stdout.matches("can't open file").count(),
        1,
        "{}",
        output.stdout
    );
}

#[test]
fn a_rejection_counts_only_if_the_twin_compiles() {
    let desk = Desk::with(&[("main.sh", r#"grep -q array "$1" || plc "$1" -o -"#)]);
    let status = |case: &str| {
        let options =
            format!("--builtin --json --filter pascal/errors/{case} --compiler 'sh main.sh {{}}'");
        json(&test(&desk, &options))["results"][0]["status"].clone()
    };
    assert_eq!(status("text-as-index"), "unproven");
    assert_eq!(status("missing-then"), "passed");
}

#[test]
fn the_report_leads_with_the_cause() {
    let desk = Desk::with(&[("main.sh", LOSES_ELEMENTS)]);
    let output = test(
        &desk,
        "--builtin --required --lang pascal --compiler 'sh main.sh {}'",
    );
    let (causes, _) = output.stdout.split_once("\nfeature").unwrap();
    insta::assert_snapshot!(causes);
}

#[test]
fn a_kept_failure_has_all_its_evidence_and_its_command_works() {
    let desk = Desk::with(&[("main.sh", &format!("echo compiling >&2; {LOSES_ELEMENTS}"))]);
    let options = "--keep 'my failures' --compiler 'sh main.sh {}'";
    let output = test(
        &desk,
        &format!("--builtin --filter element-assignment.pas {options}"),
    );
    let folder = "my failures/pascal/constructs/element-assignment-pas";
    let read = |name: &str| desk.read(&format!("{folder}/{name}"));
    assert!(read("element-assignment.pas").contains("] := "));
    assert_ne!(read("element-assignment.out"), read("actual-output.txt"));
    assert!(
        read("element-assignment.vm").contains("writei") && read("plc-code.txt").contains("// i")
    );
    assert!(read("compiler-log.txt").contains("compiling"));

    let command = output
        .stdout
        .lines()
        .find(|line| line.contains("plc debug"))
        .unwrap();
    let session = desk.shell(&format!("echo continue | {command}"));
    assert!(
        session.stdout.contains(&read("actual-output.txt")),
        "{}",
        session.stderr
    );

    // The folder is a case, and a run that keeps into the folder that it searches does not feed on itself.
    assert!(
        test(&desk, "'my failures' --compiler 'plc {} -o -'")
            .stdout
            .ends_with("1 passed, 0 failed\n")
    );
    assert!(
        test(&desk, &format!(". {options}"))
            .stderr
            .contains("there is no case to run")
    );
}

#[test]
fn what_plc_check_finds_is_shown() {
    let desk = Desk::with(&[
        ("code", "start pushi 7 storeg 0 pushs \"wrong\" writes stop"),
        ("a.pas", "begin write(7) end."),
        ("a.out", "7"),
    ]);
    let output = test(&desk, "a.pas --compiler 'cat code'");
    assert!(
        output.stdout.contains("`plc check` finds in the assembly"),
        "{}",
        output.stdout
    );
}

#[test]
fn an_earlier_reports_failures_are_rerun() {
    let desk = Desk::with(&[
        ("main.sh", LOSES_ELEMENTS),
        ("a.pas", "begin write(7) end."),
        ("a.out", "8"),
        ("a.tags", "arrays"),
    ]);
    let first = test(
        &desk,
        "--builtin a.pas --lang pascal --filter arrays --json --compiler 'sh main.sh {}'",
    );
    let failed = json(&first)["failed"].as_u64().unwrap();
    desk.write("first.json", first.stdout);
    let rerun = test(&desk, "--failed first.json --compiler 'plc {} -o -'");
    assert!(
        rerun
            .stdout
            .ends_with(&format!("{} passed, 1 failed\n", failed - 1)),
        "{}",
        rerun.stdout
    );
    assert!(
        test(&desk, "--failed first.json")
            .stderr
            .contains("name it again")
    );
}

#[test]
fn exported_cases_are_the_same_cases() {
    let desk = Desk::with(&[]);
    let sorted_list = |options: &str| {
        let list = test(&desk, &format!("--list {options}")).stdout;
        let mut entries: Vec<_> = list
            .lines()
            .map(|line| line.split_once(' ').unwrap().1.trim().to_owned())
            .collect();
        entries.sort();
        entries
    };
    assert_eq!(test(&desk, "--export suite").code, 0);
    assert_eq!(sorted_list("suite"), sorted_list(""));
    assert_eq!(test(&desk, "suite/ggo --filter errors").code, 0);

    let edited = "suite/pascal/examples/greeting.pas";
    desk.write(edited, "mine");
    assert_eq!(test(&desk, "--export suite").code, 2);
    assert_eq!(desk.read(edited), "mine");
}

#[test]
fn every_required_case_fits_ewvms_page() {
    let desk = Desk::with(&[]);
    let script = r#"plc test --required --export suite 2>/dev/null
        find suite -name '*.out' | while read -r answer; do
            for source in "${answer%.out}".pas "${answer%.out}".fth "${answer%.out}".ggo "${answer%.out}".lgbti "${answer%.out}".ex; do
                [ -f "$source" ] && echo "$source $(plc "$source" --run --target ewvm --stats 2>&1 >/dev/null <"${answer%.out}.in" | grep "EWVM's page: about")"
            done
        done"#;
    let output = desk.shell(script);
    assert!(output.stdout.lines().count() > 400);
    for line in output.stdout.lines() {
        let (_, size) = line
            .split_once("about ")
            .unwrap_or_else(|| panic!("{line}"));
        let bytes: u64 = size.split_whitespace().next().unwrap().parse().unwrap();
        assert!(bytes < 20_000_000, "{line}");
    }
}

/// It takes only free form, in which a program starts in the first column.
const NEEDS_FREE_FORM: &str = r#"grep -q '^PROGRAM' "$1" && plc "$1" -o -"#;

#[test]
fn fortran_is_handed_over_in_the_form_that_the_compiler_takes() {
    let desk = Desk::with(&[("main.sh", NEEDS_FREE_FORM)]);
    let status = |form: &str| {
        let options = format!(
            "--builtin --json --filter fortran/constructs/continuation {form} --compiler 'sh main.sh {{}}'"
        );
        json(&test(&desk, &options))["results"][0]["status"].clone()
    };
    assert_eq!(status(""), "passed");
    assert_eq!(status("--form free"), "passed");
    assert_eq!(status("--form fixed"), "rejected");
}

#[test]
fn a_fortran_list_may_be_spelt_as_the_courses_compilers_spell_it() {
    let passes = |printed: &str| {
        let desk = Desk::with(&[
            ("a.f", "print *, 'x', 2.0, 0.1, .true., 1, 2\nend\n"),
            (
                "a.out",
                " x   2.00000000      0.100000001     T           1           2\n",
            ),
            (
                "a.vm",
                &format!("start pushs \"{printed}\" writes writeln stop"),
            ),
        ]);
        test(&desk, "a.f --saved --lenient").code == 0
    };
    assert!(passes("x2 0.1 .TRUE. 12") && passes("x 2.0 1e-1 1 1 2"));
    assert!(!passes("x2 0.11 1 12") && !passes("x2 0.1 0 12"));
}
