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
    assert_eq!(closing_line("plc-2", &[]), "5 passed, 0 failed");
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
fn desk_with(folder: &str) -> Desk {
    let desk = Desk::with(&[]);
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    desk.shell(&format!("cp -R '{}/{folder}/.' .", frozen.display()));
    desk
}

#[cfg(unix)]
fn statuses_by_group(folder: &str, roster: &str) -> Vec<String> {
    statuses(&desk_with(folder).plc(&format!("test cases --json --roster {roster}.csv")))
}

#[cfg(unix)]
fn statuses(output: &crate::Output) -> Vec<String> {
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

#[test]
#[cfg(unix)]
fn a_roster_of_version_2_still_names_the_same_compilers() {
    assert_eq!(
        statuses_by_group("roster-2", "class"),
        ["#1: passed", "Group 2: passed"]
    );
}

#[test]
fn cases_of_version_2_keep_their_twins_and_their_needs() {
    assert_eq!(closing_line("cases-2", &[]), "6 passed, 0 failed");
    assert_eq!(
        closing_line("cases-2", &["--list", "--filter", "errors"])
            .split_once("  ")
            .unwrap()
            .1,
        "required errors: a name that is not declared"
    );
}

#[test]
fn a_case_still_starts_with_its_files() {
    assert_eq!(closing_line("cases-2-files", &[]), "1 passed, 0 failed");
}

#[test]
#[cfg(unix)]
fn a_roster_still_chooses_each_groups_source_form() {
    let output = desk_with("roster-2-forms")
        .shell("plc test --builtin --lang fortran --filter greeting --roster class.csv --json");
    assert_eq!(statuses(&output), ["Fixed: passed", "Free: passed"]);
}

#[test]
fn saved_results_still_merge() {
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    let paths = ["results-1/class.json", "results-2/class.json"]
        .map(|name| frozen.join(name).display().to_string());
    let output = Desk::with(&[]).feed(&["test", "--json", "--merge", &paths[0], &paths[1]], "");
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let groups = report["groups"].as_array().unwrap();
    let marks: Vec<_> = groups
        .iter()
        .map(|group| group["mark"].as_f64().unwrap())
        .collect();
    assert_eq!(marks, [20.0, 20.0, 0.0, 2.6, 0.0]);
    assert_eq!(
        groups[3]["causes"][0]["summary"],
        "`+` gives a wrong result; 1 later case needs it"
    );
}
