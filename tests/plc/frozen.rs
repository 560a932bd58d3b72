//! What users stored with the first release. Every later one must open it, so `tests/frozen` never changes:
//! a new format gets a new folder. The playground's test holds a link in the same way.

use std::path::Path;

use crate::Desk;

fn closing_line(folder: &str, options: &[&str]) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/frozen")
        .join(folder);
    let output = Desk::with(&[]).feed(&[&["test", folder.to_str().unwrap()], options].concat(), "");
    assert_eq!(output.code, 0, "{}{}", output.stdout, output.stderr);
    output.stdout.lines().last().unwrap().to_owned()
}

#[test]
fn files_of_the_format_plc_1_still_run() {
    assert_eq!(closing_line("plc-1", &[]), "6 passed, 0 failed");
}

#[test]
fn files_of_the_format_plc_2_still_run() {
    assert_eq!(closing_line("plc-2", &[]), "1 passed, 0 failed");
}

#[test]
fn a_folder_of_cases_still_means_the_same() {
    assert_eq!(closing_line("cases-1", &[]), "13 passed, 0 failed");
    assert_eq!(
        closing_line("cases-1", &["--required", "--filter", "reading"]),
        "5 passed, 0 failed"
    );
    assert_eq!(
        closing_line("cases-1", &["--saved", "--filter", "reading"]),
        "2 passed, 0 failed"
    );
}

/// A copy, since the compilers write in their folders.
#[cfg(unix)]
fn statuses_by_group(folder: &str, roster: &str) -> Vec<String> {
    let desk = Desk::with(&[]);
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    desk.shell(&format!("cp -R '{}/{folder}/.' .", frozen.display()));
    let output = desk.plc(&format!("test cases --json --roster {roster}.csv"));
    assert!(!output.stderr.contains("warning"), "{}", output.stderr);
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let results = report["results"].as_array().unwrap().iter();
    results
        .map(|result| format!("{}: {}", result["group"], result["status"]).replace('"', ""))
        .collect()
}

#[test]
#[cfg(unix)]
fn a_roster_of_version_1_still_names_the_same_compilers() {
    for roster in ["bare", "headed", "spreadsheet", "tabs"] {
        assert_eq!(
            statuses_by_group("roster-1", roster),
            [
                "Group 1: passed",
                "Group 2, late: passed",
                "Group 3: wrong-output"
            ],
            "{roster}"
        );
    }
}
