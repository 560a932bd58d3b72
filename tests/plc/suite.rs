//! The project's own cases, and the runner that takes them.

use serde_json::Value;

use crate::Desk;

#[test]
fn the_built_in_suite_passes_and_its_required_cases_fit_ewvm() {
    let report: Value =
        serde_json::from_str(&Desk::with(&[]).plc("test --builtin --json").stdout).unwrap();
    let results = report["results"].as_array().unwrap();
    for result in results {
        assert_eq!(result["status"], "passed", "{result:#}");
        assert!(
            result["required"] == false || result["steps"].as_u64().unwrap_or(0) < 10_000,
            "{result:#}"
        );
    }
    assert!(results.len() > 600);
}

fn desk() -> Desk {
    Desk::with(&[
        ("c/good.pas", "begin write(1) end."),
        ("c/good.fth", "1 0 .r"),
        ("c/good.out", "1"),
        ("c/good.tags", "output"),
        ("c/wrong.pas", "begin writeln(1); writeln(2) end."),
        ("c/wrong.out", "1\n3\n"),
        ("c/wrong.targets", "plc"),
        ("c/line.pas", "begin\nx end."),
        ("c/line.fail", "compile 1"),
        ("c/line.targets", "plc"),
        ("c/endless.pas", "begin while true do end."),
        ("c/endless.targets", "ewvm"),
        ("c/endless.tags", "optional"),
    ])
}

#[test]
fn each_failure_is_shown_and_none_sinks_the_run() {
    let output = desk().plc("test c --max-steps 1000");
    assert_eq!(output.code, 1);
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn cases_can_be_chosen_and_shared_out() {
    let desk = desk();
    let closing = |options| {
        desk.plc(&format!("test c --required {options}"))
            .stdout
            .lines()
            .last()
            .unwrap()
            .to_owned()
    };
    assert_eq!(closing("--filter output"), "4 passed, 0 failed");
    assert_eq!(closing("--lang forth"), "2 passed, 0 failed");
    assert_eq!(
        [closing("--shard 1/2"), closing("--shard 2/2")],
        ["2 passed, 1 failed"; 2]
    );
    assert_eq!(desk.plc("test c --filter nothing").code, 2);
}

#[test]
fn junit_has_each_case() {
    let desk = desk();
    desk.plc("test c --required --junit report.xml");
    assert!(
        desk.read("report.xml").contains(r#"tests="6""#)
            && desk.read("report.xml").contains(r#"type="wrong-lines""#)
    );
}

#[test]
fn blessing_records_only_what_is_missing() {
    let desk = Desk::with(&[
        ("new.pas", "begin write(5) end."),
        ("old.pas", "begin write(5) end."),
        ("old.out", "6"),
    ]);
    assert_eq!(desk.plc("test . --bless").code, 1);
    assert_eq!([desk.read("new.out"), desk.read("old.out")], ["5", "6"]);
}

#[test]
fn a_malformed_case_is_named() {
    let output = Desk::with(&[("a.pas", "begin end."), ("a.fail", "crash")]).plc("test .");
    assert!(output.code == 2 && output.stderr.contains("a.fail"));
}

#[test]
fn saved_files_are_checked_in_any_language() {
    let desk = Desk::with(&[
        ("a.z", "?"),
        ("a.out", "1"),
        ("a.vm", "pushi 1 writei"),
        ("b.z", "?"),
        ("b.out", "1"),
    ]);
    insta::assert_snapshot!(desk.plc("test a.z b.z --saved").stdout, @"
    ok   a.z: right, 2 steps
    FAIL b.z [ewvm]: missing: there is no `.vm` file beside the source
      the program:
         1 | ?

    feature    z
    all      1/2

    `--keep DIR` saves each failure, with a command that debugs it; `--filter NAME` runs one case.
    steps: 2, on 1 case
    mark: 10.0 of 20
    1 passed, 1 failed
    ");
}
