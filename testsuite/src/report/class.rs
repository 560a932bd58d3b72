//! The report on a class: a table for a terminal, and a sheet of marks.

use std::collections::{BTreeSet, HashSet};

use super::entry;
use super::table::{Column, WIDTH, column, shortened, table, width, wrapped};
use super::tally::{
    Standing, Steps, Tally, features, has_feature, most_missed, spell_mark, standings,
};
use crate::likeness::alike;
use crate::sheet::SEPARATORS;
use crate::{GroupResults, Record, Results, Status, Weights};

const WIDEST_NAME: usize = 25;
const MOST_MISSED_LISTED: usize = 5;

/// With no weights, it gives no marks.
pub fn class_text(results: &Results, weights: Option<&Weights>) -> String {
    let mut text = table(&columns(results, weights)) + "\n";
    for group in &results.groups {
        let name = shortened(&group.name, WIDEST_NAME);
        for false_start in &group.false_starts {
            text += &format!("{name}: {}", entry::false_start(false_start));
        }
    }
    for note in notes(results) {
        text += &wrapped(&note);
    }
    let missed = most_missed(results);
    if !missed.is_empty() {
        text += "Missed by the most groups:\n";
    }
    for Standing { record, groups } in missed.iter().take(MOST_MISSED_LISTED) {
        text += &wrapped(&format!(
            "    {} of {}: {}",
            groups.failed(),
            groups.all,
            record.title()
        ));
    }
    text + &Tally::of(results.records()).closing_line()
}

/// The totals always, and as many features as fit.
fn columns(results: &Results, weights: Option<&Weights>) -> Vec<Column> {
    let groups = &results.groups;
    let records = || groups.iter().map(|group| &group.records[..]);
    let mut columns = vec![column(
        "group",
        groups
            .iter()
            .map(|group| shortened(&group.name, WIDEST_NAME)),
    )];
    if let Some(weights) = weights {
        columns.push(column(
            "mark",
            records().map(|records| spell_mark(weights.mark(records))),
        ));
    }
    if results.records().any(|record| !record.required) {
        columns.push(column("required", records().map(Tally::required)));
    }
    columns.push(column("all", records().map(Tally::of)));
    let crashes = column(
        "crashed",
        records().map(|records| count_of(Status::Crashed, records)),
    );

    let mut room = WIDTH.saturating_sub(columns.iter().chain([&crashes]).map(width).sum());
    let tiers: BTreeSet<_> = results
        .records()
        .filter_map(|record| record.about.tier)
        .map(|tier| tier.to_string())
        .collect();
    for feature in features(results.records()) {
        let tallies = column(
            feature,
            records().map(|records| Tally::with_feature(records, feature)),
        );
        if width(&tallies) > room || !(tiers.is_empty() || tiers.contains(feature)) {
            break;
        }
        room -= width(&tallies);
        columns.push(tallies);
    }
    columns.push(crashes);
    columns
}

/// What a teacher should know before trusting the marks.
pub(super) fn notes(results: &Results) -> Vec<String> {
    let mut notes = Vec::new();
    let cases = standings(results).len();
    for GroupResults { name, records, .. } in &results.groups {
        if records.len() < cases {
            notes.push(format!(
                "{name} has results for only {} of the {cases} cases.",
                records.len()
            ));
        }
        let late = count_of(Status::TimedOut, records);
        if late > 0 {
            notes.push(format!(
                "{name} timed out on {late} of them; `--timeout` allows longer."
            ));
        }
    }
    for likeness in alike(&results.groups) {
        let [one, other] = likeness.groups;
        notes.push(format!(
            "{one} and {other} give the same assembly, labels and comments aside, in {} of {} cases.",
            likeness.same, likeness.cases
        ));
    }
    notes
}

fn count_of(status: Status, records: &[Record]) -> usize {
    records
        .iter()
        .filter(|record| record.status == status)
        .count()
}

/// Each cell is one number, which no spreadsheet takes for a date. Scripts rely on the columns' order.
pub fn class_csv(results: &Results, weights: &Weights) -> String {
    let cases: Vec<_> = standings(results)
        .into_iter()
        .map(|standing| standing.record)
        .collect();
    let mut features = features(results.records());
    features.sort_unstable();
    let common = common_cases(results);

    let mut headings = vec!["group".to_owned()];
    for feature in &features {
        let count = cases
            .iter()
            .filter(|record| has_feature(record, feature))
            .count();
        headings.push(format!("{feature} (of {count})"));
    }
    headings.push(format!(
        "required (of {})",
        cases.iter().filter(|record| record.required).count()
    ));
    headings.push(format!("all (of {})", cases.len()));
    headings.extend(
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
    headings.extend(["steps on common cases", "mark"].map(str::to_owned));
    let mut rows = vec![
        headings
            .iter()
            .map(|heading| text_cell(heading))
            .collect::<Vec<_>>(),
    ];

    for GroupResults { name, records, .. } in &results.groups {
        let mut counts: Vec<_> = features
            .iter()
            .map(|feature| Tally::with_feature(records, feature).passed)
            .collect();
        counts.push(Tally::required(records).passed);
        counts.push(Tally::of(records).passed);
        counts.push(
            records
                .iter()
                .filter(|record| !record.forgiven.is_empty())
                .count(),
        );
        counts.extend(
            [Status::Crashed, Status::TimedOut, Status::Missing]
                .map(|status| count_of(status, records)),
        );
        let steps = Steps::of(records);
        let shared = records
            .iter()
            .filter(|record| common.contains(record.case.as_str()));
        let common_steps = shared.filter_map(|record| record.steps).sum();
        let mark = weights
            .mark(records)
            .map_or(String::new(), |mark| format!("{mark:.1}"));

        let mut row = vec![text_cell(name)];
        row.extend(counts.iter().map(usize::to_string));
        row.extend(
            [steps.theirs, steps.plcs.unwrap_or(0), common_steps]
                .iter()
                .map(u64::to_string),
        );
        // Where a spreadsheet separates with `;`, it is because the comma marks decimals.
        row.push(if results.separator == ';' {
            mark.replace('.', ",")
        } else {
            mark
        });
        rows.push(row);
    }

    let text: String = rows
        .iter()
        .map(|row| row.join(&results.separator.to_string()) + "\n")
        .collect();
    // Without a byte-order mark, Excel garbles accents.
    if text.is_ascii() {
        text
    } else {
        format!("\u{feff}{text}")
    }
}

/// Those that every group gets right, of the groups that get any right.
fn common_cases(results: &Results) -> HashSet<&str> {
    let passes = results.groups.iter().map(|group| {
        let ran = group.records.iter().filter(|record| record.steps.is_some());
        ran.map(|record| record.case.as_str())
            .collect::<HashSet<_>>()
    });
    passes
        .filter(|cases| !cases.is_empty())
        .reduce(|common, cases| &common & &cases)
        .unwrap_or_default()
}

/// Text that no spreadsheet takes for a formula, a number or a date, whichever separator it expects.
fn text_cell(text: &str) -> String {
    let starts_as_text = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let guarded = if starts_as_text {
        text.to_owned()
    } else {
        format!("'{text}")
    };
    if guarded.contains(SEPARATORS) || guarded.contains(['"', '\n', '\r']) {
        format!("\"{}\"", guarded.replace('"', "\"\""))
    } else {
        guarded
    }
}
