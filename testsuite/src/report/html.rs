//! The report as web pages: one on the class, and one for each group.
//!
//! A group's page stands alone and names no other group, so it can be sent as it is. The pages have no
//! scripts, and maud escapes every text that is put in them.

use std::collections::HashMap;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::entry::{self, Panel};
use super::tally::{Standing, Tally, features, most_missed, spell_mark, standings};
use super::{class, student};
use crate::causes::{Cause, causes};
use crate::ladder::Tier;
use crate::verdict::printable;
use crate::{File, GroupResults, Names, Record, Results, Weights};

const STYLE: &str = include_str!("style.css");
const MOST_MISSED_LISTED: usize = 15;
const CAUSES_OPEN: usize = 3;

pub fn site(results: &Results, weights: &Weights) -> Vec<File> {
    let mut names = Names::default();
    let pages: Vec<_> = results
        .groups
        .iter()
        .map(|group| format!("group-{}.html", names.flat(&group.name)))
        .collect();
    let mut files = vec![File::new(
        "index.html",
        page("The class", &class_body(results, weights, &pages)),
    )];
    for (group, path) in results.groups.iter().zip(&pages) {
        files.push(File::new(
            path,
            page(&group.name, &group_body(group, weights)),
        ));
    }
    files
}

fn page(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body { h1 { (title) } (body) }
        }
    };
    page.into_string()
}

fn class_body(results: &Results, weights: &Weights, pages: &[String]) -> Markup {
    let features = features(results.records());
    let notes = class::notes(results);
    let missed = most_missed(results);
    html! {
        div.wide { table #marks {
            tr {
                th { "group" } th { "mark" } th.upright { span { "required" } }
                @for feature in &features { th.upright { span { (feature) } } }
            }
            @for (group, page) in results.groups.iter().zip(pages) {
                tr {
                    th { a href=(page) { (group.name) } }
                    td.mark { (spell_mark(weights.mark(&group.records))) }
                    (heat(Tally::required(&group.records)))
                    @for feature in &features { (heat(Tally::with_feature(&group.records, feature))) }
                }
            }
        } }
        @if !notes.is_empty() || results.groups.iter().any(|group| !group.false_starts.is_empty()) {
            h2 { "To look into" }
            ul #notes {
                @for note in &notes { li { (note) } }
                @for group in &results.groups { @for false_start in &group.false_starts {
                    li { (group.name) ":" pre { (entry::false_start(false_start)) } }
                } }
            }
        }
        @if !missed.is_empty() {
            h2 { "What most groups miss" }
            table #missed {
                @for Standing { record, groups } in missed.iter().take(MOST_MISSED_LISTED) {
                    tr {
                        th { (with_code(record.title())) @if !record.required { " (optional)" } }
                        td { (groups.failed()) " of " (groups.all) " groups" }
                    }
                }
            }
        }
        (case_map(results))
    }
}

/// A row for each case and a column for each group, since cases have the longer names.
fn case_map(results: &Results) -> Markup {
    let mut groups: Vec<HashMap<_, &Record>> = Vec::new();
    for group in &results.groups {
        groups.push(
            group
                .records
                .iter()
                .map(|record| (record.key(), record))
                .collect(),
        );
    }
    html! {
        h2 { "Case by case" }
        div.wide { table #cases {
            tr { th { "case" } @for group in &results.groups { th.upright { span { (group.name) } } } }
            @for Standing { record, .. } in standings(results) {
                tr {
                    th title=(record.case) {
                        @if let Some(tier) = record.about.tier { small { (tier) } " " }
                        (with_code(record.title()))
                    }
                    @for group in &groups {
                        @match group.get(&record.key()) {
                            Some(own) if own.has_passed() => td.heat4 title=(own.status) { "✓" },
                            Some(own) => td.heat0 title=(own.status) { "✗" },
                            None => td {},
                        }
                    }
                }
            }
        } }
    }
}

fn group_body(group: &GroupResults, weights: &Weights) -> Markup {
    let records = &group.records;
    let causes = causes(records);
    let tally = Tally::of(records);
    html! {
        p { strong.mark { (spell_mark(weights.mark(records))) " of 20" } ", with " (tally.passed) " of " (tally.all) " cases right." }
        @for false_start in &group.false_starts { pre { "The compiler: " (entry::false_start(false_start)) } }
        @if !causes.is_empty() {
            h2 { "What to mend, the most costly first" }
            ol #causes { @for (index, cause) in causes.iter().enumerate() { li { (cause_body(cause, index < CAUSES_OPEN)) } } }
        }
        h2 { "By feature" }
        table {
            @for feature in features(records) { tr { th { (feature) } (heat(Tally::with_feature(records, feature))) } }
        }
        p { (student::forgiven(records)) }
        p { (student::steps(records)) }
        details {
            summary { "Every case" }
            table {
                @for record in records {
                    tr { th { (record.case) } td.heat4[record.has_passed()].heat0[!record.has_passed()] { (record.status) } }
                }
            }
        }
    }
}

fn cause_body(cause: &Cause<'_>, is_open: bool) -> Markup {
    let record = cause.record;
    let panels = record
        .exhibit
        .as_ref()
        .map(|exhibit| entry::panels(record, exhibit));
    let is_built_in = record.about.tier.is_some_and(|tier| tier != Tier::Beyond);
    html! {
        details open[is_open] {
            summary { (with_code(&cause.sentence())) }
            pre { (record.status) ": " (printable(&record.detail)) }
            div.panels {
                @for Panel { heading, text } in panels.unwrap_or_default() {
                    figure { figcaption { (with_code(heading)) } pre { (printable(&text)) } }
                }
            }
            @if is_built_in {
                p { "To try it again: " code { "plc test --builtin --filter " (record.case) " --keep failures --compiler …" } }
            }
        }
    }
}

/// The number says all that the colour does.
fn heat(tally: Tally) -> Markup {
    let shade = (tally.passed * 4).checked_div(tally.all);
    html! { td class=[shade.map(|shade| format!("heat{shade}"))] { (tally) } }
}

/// What stands between backquotes is code.
fn with_code(text: &str) -> Markup {
    html! {
        @for (index, piece) in text.split('`').enumerate() {
            @if index % 2 == 1 { code { (piece) } } @else { (piece) }
        }
    }
}
