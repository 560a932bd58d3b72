//! `plc explain`, and the page that it prints from.

use plc_driver::Language;
use plc_frontend::Code;
use plc_testsuite::Status;
use strum::IntoEnumIterator;

use crate::{Desk, fenced_blocks};

const PAGE: &str = include_str!("../../docs/diagnostics.md");

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n## ")
        .skip(1)
        .map(|section| section.split_once('\n').unwrap())
}

/// What checking the source says or, if that is nothing, what running it does.
fn diagnostics(language: &str, source: &str, input: &str) -> String {
    let name = format!(
        "example.{}",
        Language::named(language).unwrap().extensions()[0]
    );
    let desk = Desk::with(&[(&name, source)]);
    let target = if language == "vm" {
        "-O1"
    } else {
        "--target=ewvm"
    };
    let checked = desk.feed(&["check", &name, target], "").stderr;
    if checked.is_empty() {
        desk.feed(&[&name, "--run"], input).stderr
    } else {
        checked
    }
}

#[test]
fn every_code_has_a_section() {
    let codes: Vec<&str> = Code::iter().map(Into::into).collect();
    assert_eq!(sections().map(|(code, _)| code).collect::<Vec<_>>(), codes);
}

#[test]
fn each_wrong_example_gives_its_code_and_each_right_one_nothing() {
    let mut faults = Vec::new();
    for (code, text) in sections().filter(|&(code, _)| code != "internal") {
        let (inputs, examples): (Vec<_>, Vec<_>) = fenced_blocks(text)
            .into_iter()
            .partition(|&(tag, _)| tag == "input");
        let input = inputs.first().map_or("0\n", |(_, input)| input);
        let wrong = match examples[0] {
            #[cfg(target_os = "linux")]
            ("sh", script) => Desk::with(&[]).shell(script).stderr,
            (language, source) if language != "sh" => diagnostics(language, source, input),
            _ => continue,
        };
        let right = examples
            .get(1)
            .map(|(language, source)| diagnostics(language, source, input));
        if !wrong.contains(&format!("[{code}]"))
            || right.as_ref().is_some_and(|right| !right.is_empty())
        {
            faults.push(format!("{code}:\n{wrong}{}", right.unwrap_or_default()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_code_is_explained_listed_or_guessed() {
    let desk = Desk::with(&[]);
    insta::assert_snapshot!(desk.plc("explain warning[values-left]").stdout, @"
    A Forth program printed nothing, and left values on the stack.

        2 3 +

    This is a warning. `--show-stack` shows the values, and `.` prints the top one:

        2 3 + .
    ");
    assert_eq!(
        desk.plc("explain").stdout.lines().count(),
        Code::iter().count() + Status::iter().count()
    );
    let unknown = desk.plc("explain sintax");
    assert!(unknown.code == 2 && unknown.stderr.contains("did you mean `syntax`?"));
}

#[test]
fn every_status_is_explained() {
    let desk = Desk::with(&[]);
    for status in Status::iter() {
        let output = desk.plc(&format!("explain {status}"));
        assert!(
            output.code == 0 && output.stdout.lines().count() > 2,
            "{status}"
        );
    }
}
