//! Trials as text: for people, for spreadsheets, and for programs.

use std::collections::BTreeSet;
use std::fmt::Write;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::verdict::printable;
use crate::{Failure, Trial};

/// The trials of one subject, with its name if it is one of several.
pub type Named<'a> = (&'a str, &'a [Trial<'a>]);

/// How many of some trials passed, and how many there are.
fn tally<'a>(trials: impl IntoIterator<Item = &'a Trial<'a>>) -> (usize, usize) {
    trials.into_iter().fold((0, 0), |(passed, all), trial| {
        (passed + usize::from(trial.verdict.has_passed()), all + 1)
    })
}

fn with_feature<'a>(
    trials: &'a [Trial<'a>],
    feature: &'a String,
) -> impl Iterator<Item = &'a Trial<'a>> {
    trials
        .iter()
        .filter(move |trial| trial.case.features.contains(feature))
}

fn features<'a>(trials: impl IntoIterator<Item = &'a Trial<'a>>) -> BTreeSet<&'a String> {
    trials
        .into_iter()
        .flat_map(|trial| &trial.case.features)
        .collect()
}

/// A subject's steps and plc's, over the cases that both get right.
fn steps(trials: &[Trial<'_>]) -> (u64, u64) {
    let pairs = trials
        .iter()
        .filter_map(|trial| trial.verdict.steps.zip(trial.verdict.own_steps));
    pairs.fold((0, 0), |(theirs, ours), pair| {
        (theirs + pair.0, ours + pair.1)
    })
}

fn count_of(failure: Failure, trials: &[Trial<'_>]) -> usize {
    trials
        .iter()
        .filter(|trial| trial.verdict.failure == Some(failure))
        .count()
}

/// The first column is aligned to the left, and the others to the right.
fn table(rows: &[Vec<String>]) -> String {
    let shown = |cell: &String| printable(&cell.replace('\n', " "));
    let width = |column: usize| {
        rows.iter()
            .map(|row| shown(&row[column]).width())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padding = |column: usize| " ".repeat(widths[column] - shown(&row[column]).width());
        let rest =
            (1..row.len()).map(|column| format!("  {}{}", padding(column), shown(&row[column])));
        format!(
            "{}{}{}\n",
            shown(&row[0]),
            padding(0),
            rest.collect::<String>()
        )
    };
    rows.iter().map(line).collect()
}

fn closing_line<'a>(trials: impl IntoIterator<Item = &'a Trial<'a>>) -> String {
    let (passed, all) = tally(trials);
    format!("{passed} passed, {} failed\n", all - passed)
}

/// Each failure, a table of features by languages, and the totals. `lists_passes` adds a line for each pass.
pub fn text(trials: &[Trial<'_>], lists_passes: bool) -> String {
    let mut text = String::new();
    for Trial {
        case,
        target,
        verdict,
        ..
    } in trials
    {
        let optional = if case.is_required { "" } else { " (optional)" };
        let entry = match (verdict.failure, verdict.steps) {
            (Some(failure), _) => format!(
                "FAIL {} [{target}]{optional}: {}: {}",
                case.name,
                failure.name(),
                verdict.detail.replace('\n', "\n    ")
            ),
            (None, _) if !lists_passes => continue,
            (None, None) => format!("ok   {}: rejected", case.name),
            (None, Some(steps)) => {
                let apart = if verdict.forgiven.is_empty() {
                    String::new()
                } else {
                    format!(" apart from {}", verdict.forgiven.join(" and "))
                };
                format!(
                    "ok   {}: right{apart}, {steps} steps{}",
                    case.name,
                    verdict
                        .own_steps
                        .map_or(String::new(), |own| format!(" (plc: {own})"))
                )
            }
        };
        let _ = writeln!(text, "{}", printable(&entry));
    }
    let languages: BTreeSet<_> = trials
        .iter()
        .map(|trial| trial.case.language_name())
        .collect();
    let row = |title: &str, trials: Vec<&Trial<'_>>| {
        let cell = |language: &String| match tally(
            trials
                .iter()
                .copied()
                .filter(|trial| trial.case.language_name() == *language),
        ) {
            (_, 0) => "-".to_owned(),
            (passed, all) => format!("{passed}/{all}"),
        };
        [title.to_owned()]
            .into_iter()
            .chain(languages.iter().map(cell))
            .collect()
    };
    let mut rows = vec![
        ["feature".to_owned()]
            .into_iter()
            .chain(languages.iter().cloned())
            .collect(),
    ];
    rows.extend(
        features(trials)
            .into_iter()
            .map(|feature| row(feature, with_feature(trials, feature).collect())),
    );
    if trials.iter().any(|trial| !trial.case.is_required) {
        rows.push(row(
            "(required)",
            trials
                .iter()
                .filter(|trial| trial.case.is_required)
                .collect(),
        ));
    }
    let _ = writeln!(
        text,
        "{}{}",
        if text.is_empty() { "" } else { "\n" },
        table(&rows)
    );
    if let (theirs, ours @ 1..) = steps(trials) {
        let _ = writeln!(
            text,
            "steps: {theirs} against plc's {ours}, on the cases that both get right"
        );
    }
    text + &closing_line(trials)
}

/// Groups by features. Each cell is one number, which no spreadsheet takes for a date.
fn class_rows(groups: &[Named<'_>]) -> Vec<Vec<String>> {
    let (first, features) = (groups[0].1, features(groups[0].1));
    let required =
        |trials: &[Trial<'_>]| tally(trials.iter().filter(|trial| trial.case.is_required));
    let mut heading = vec!["group".to_owned()];
    heading.extend(
        features
            .iter()
            .map(|feature| format!("{feature} (of {})", with_feature(first, feature).count())),
    );
    heading.extend([
        format!("required (of {})", required(first).1),
        format!("all (of {})", first.len()),
    ]);
    heading.extend(
        [
            "forgiven",
            "crashed",
            "timed out",
            "missing",
            "steps",
            "plc's steps",
        ]
        .map(str::to_owned),
    );
    let row = |&(name, trials): &Named<'_>| {
        let forgiven = trials
            .iter()
            .filter(|trial| !trial.verdict.forgiven.is_empty())
            .count();
        let passes = features
            .iter()
            .map(|feature| tally(with_feature(trials, feature)).0)
            .chain([required(trials).0, tally(trials).0, forgiven]);
        let counts = passes.chain(
            [Failure::Crashed, Failure::TimedOut, Failure::Missing]
                .map(|failure| count_of(failure, trials)),
        );
        let numbers = counts
            .map(|count| count as u64)
            .chain(<[u64; 2]>::from(steps(trials)));
        [name.to_owned()]
            .into_iter()
            .chain(numbers.map(|number| number.to_string()))
            .collect()
    };
    [heading]
        .into_iter()
        .chain(groups.iter().map(row))
        .collect()
}

pub fn class_text(groups: &[Named<'_>]) -> String {
    let unrun = groups.iter().filter_map(|(name, trials)| {
        let trial = trials
            .iter()
            .find(|trial| trial.verdict.failure == Some(Failure::Missing))?;
        Some(printable(&format!("{name}: {}\n", trial.verdict.detail)))
    });
    format!(
        "{}\n{}{}",
        table(&class_rows(groups)),
        unrun.collect::<String>(),
        closing_line(groups.iter().flat_map(|group| group.1))
    )
}

pub fn class_csv(groups: &[Named<'_>]) -> String {
    // A spreadsheet would take such text for a formula, a number or a date.
    let as_text = |cell: &String| {
        if cell.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            cell.clone()
        } else {
            format!("'{cell}")
        }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (line, row) in class_rows(groups).iter().enumerate() {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            if line == 0 || column == 0 {
                as_text(cell)
            } else {
                cell.clone()
            }
        });
        writer
            .write_record(cells)
            .expect("the rows are equally long, and memory takes any write");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

pub fn json(groups: &[Named<'_>]) -> String {
    let result = |group: &str,
                  Trial {
                      case,
                      target,
                      verdict,
                      ..
                  }: &Trial<'_>| {
        json!({
            "group": (!group.is_empty()).then_some(group),
            "case": case.name,
            "language": case.language_name(),
            "target": target.to_string(),
            "features": case.features,
            "required": case.is_required,
            "status": verdict.failure.map_or("passed", Failure::name),
            "detail": verdict.detail,
            "forgiven": verdict.forgiven,
            "steps": verdict.steps,
            "plc_steps": verdict.own_steps,
        })
    };
    let results: Vec<Value> = groups
        .iter()
        .flat_map(|&(group, trials)| trials.iter().map(move |trial| result(group, trial)))
        .collect();
    let (passed, all) = tally(groups.iter().flat_map(|group| group.1));
    format!(
        "{:#}\n",
        json!({ "passed": passed, "failed": all - passed, "results": results })
    )
}

pub fn junit(groups: &[Named<'_>]) -> String {
    let test = |Trial {
                    case,
                    target,
                    verdict,
                    time,
                }: &Trial<'_>| {
        let status = verdict
            .failure
            .map_or(TestCaseStatus::success(), |failure| {
                let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
                status
                    .set_type(failure.name())
                    .set_message(verdict.detail.lines().next().unwrap_or_default())
                    .set_description(printable(&verdict.detail));
                status
            });
        let mut test = TestCase::new(format!("{} [{target}]", case.name), status);
        test.set_classname(case.language_name()).set_time(*time);
        test
    };
    let mut report = Report::new("plc test");
    for &(name, trials) in groups {
        let mut suite = TestSuite::new(if name.is_empty() { "cases" } else { name });
        suite.add_test_cases(trials.iter().map(test));
        report.add_test_suite(suite);
    }
    report.to_string().expect("memory takes any write")
}
