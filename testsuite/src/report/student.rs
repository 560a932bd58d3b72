//! The report on one compiler, for a terminal.

use std::collections::{BTreeMap, BTreeSet};

use plc_frontend::mistakes::counted;

use super::entry;
use super::table::{column, table, wrapped};
use super::tally::{Steps, Tally, features, has_feature, spell_mark};
use crate::causes::causes;
use crate::verdict::printable;
use crate::{Case, GroupResults, Record, Results, Tested, Weights};

/// A student mends a few faults at a time.
const CAUSES_IN_FULL: usize = 5;
const CAUSES_LISTED: usize = 25;

/// With no weights, it gives no mark.
pub fn text(group: &GroupResults, tested: Tested, weights: Option<&Weights>) -> String {
    let records = &group.records;
    let is_own = tested == Tested::Plc;
    let is_ladder = records.iter().any(|record| record.about.tier.is_some());
    let body = if is_ladder && !is_own {
        by_cause(records)
    } else {
        by_case(records, !is_own)
    };

    let mut totals = String::new();
    if !is_own {
        totals += &advice(group);
        totals += &forgiven(records);
        totals += &steps(records);
        if let Some(weights) = weights {
            totals += &format!("mark: {} of 20\n", spell_mark(weights.mark(records)));
        }
    }
    totals += &Tally::of(records).closing_line();
    paragraphs([false_starts(group), body, by_feature(records), totals])
}

/// Each group has its notes, which say what the search had to work with.
pub fn random_text(results: &Results, notes: &[Vec<String>]) -> String {
    let mut texts = Vec::new();
    for (group, notes) in results.groups.iter().zip(notes) {
        if results.tested == Tested::Class {
            texts.push(wrapped(&format!("==== {} ====", group.name)));
        }
        texts.push(false_starts(group));
        texts.push(notes.iter().map(|note| wrapped(note)).collect());
        let failures = group
            .records
            .iter()
            .filter(|record| !record.has_passed() && !record.untried);
        texts.extend(failures.map(entry::failure));
    }
    texts.push(Tally::of(results.records()).closing_line());
    paragraphs(texts)
}

/// A line for each: its name, its tags, and what it tries.
pub fn case_list(cases: &[&Case]) -> String {
    let width = cases
        .iter()
        .map(|case| case.name.chars().count())
        .max()
        .unwrap_or(0);
    let line = |case: &&Case| {
        let standing = if case.is_required {
            "required"
        } else {
            "optional"
        };
        let title = case
            .about
            .title
            .as_ref()
            .map_or(String::new(), |title| format!(": {title}"));
        printable(&format!(
            "{:width$}  {standing} {}{title}\n",
            case.name,
            case.features.join(" ")
        ))
    };
    cases.iter().map(line).collect()
}

fn paragraphs(texts: impl IntoIterator<Item = String>) -> String {
    let filled: Vec<_> = texts.into_iter().filter(|text| !text.is_empty()).collect();
    filled.join("\n")
}

fn false_starts(group: &GroupResults) -> String {
    let told = group.false_starts.iter().map(entry::false_start);
    told.map(|text| format!("The compiler: {text}")).collect()
}

fn by_case(records: &[Record], lists_passes: bool) -> String {
    let entry = |record: &Record| match record.has_passed() {
        true => lists_passes.then(|| entry::pass(record)),
        false => (!record.untried).then(|| entry::failure(record)),
    };
    records.iter().filter_map(entry).collect()
}

fn by_cause(records: &[Record]) -> String {
    let causes = causes(records);
    if causes.is_empty() {
        return String::new();
    }
    let mut list = "Causes, the most costly first:\n".to_owned();
    for (number, cause) in (1..).zip(causes.iter().take(CAUSES_LISTED)) {
        list += &wrapped(&format!(
            "{number:>2}. {} [{}]",
            cause.sentence(),
            crate::case::stem(&cause.record.case)
        ));
    }
    if causes.len() > CAUSES_LISTED {
        list += &format!(
            "    and {} more, which `--json` and `--report` list\n",
            causes.len() - CAUSES_LISTED
        );
    }
    let in_full = (1..)
        .zip(causes.iter().take(CAUSES_IN_FULL))
        .map(|(number, cause)| {
            wrapped(&format!("{number}. {}", cause.sentence())) + &entry::failure(cause.record)
        });
    paragraphs([list].into_iter().chain(in_full))
}

fn by_feature(records: &[Record]) -> String {
    if records.is_empty() {
        return String::new();
    }
    let features = features(records);
    let has_optional = records.iter().any(|record| !record.required);
    let headings = features
        .iter()
        .copied()
        .chain(has_optional.then_some("(required)"));
    let mut columns = vec![column("feature", headings)];
    for language in records
        .iter()
        .map(|record| &record.language)
        .collect::<BTreeSet<_>>()
    {
        let own = || records.iter().filter(|record| record.language == *language);
        let tallies = features
            .iter()
            .map(|feature| Tally::of(own().filter(|record| has_feature(record, feature))));
        let required = has_optional.then(|| Tally::of(own().filter(|record| record.required)));
        columns.push(column(language, tallies.chain(required)));
    }
    table(&columns)
}

/// The options that would help next.
fn advice(group: &GroupResults) -> String {
    let mut advice = String::new();
    let records = &group.records;
    if records
        .iter()
        .any(|record| record.language != records[0].language && record.about.tier.is_some())
    {
        advice += "These cases are in several languages; `--lang` picks one.\n";
    }
    let mut exhibits = records.iter().filter_map(|record| record.exhibit.as_ref());
    if exhibits.any(|exhibit| exhibit.folder.is_empty()) {
        advice += "`--keep DIR` saves each failure, with a command that debugs it; `--filter NAME` runs one case.\n";
    }
    advice
}

pub(super) fn forgiven(records: &[Record]) -> String {
    let mut counts = BTreeMap::<&str, usize>::new();
    for way in records.iter().flat_map(|record| &record.forgiven) {
        *counts.entry(way).or_default() += 1;
    }
    let ways: Vec<_> = counts
        .iter()
        .map(|(way, &count)| format!("{way} in {}", counted(count, "case")))
        .collect();
    if ways.is_empty() {
        String::new()
    } else {
        format!("forgiven: {}\n", ways.join(", "))
    }
}

pub(super) fn steps(records: &[Record]) -> String {
    let Steps {
        cases,
        theirs,
        plcs,
    } = Steps::of(records);
    let spelt = counted(cases, "case");
    match plcs {
        Some(plcs) => format!("steps: {theirs} against plc's {plcs}, on the same {spelt}\n"),
        None if cases > 0 => format!("steps: {theirs}, on {spelt}\n"),
        None => String::new(),
    }
}
