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
