//! One case, as a report tells of it.

use crate::Record;
use crate::examine::FalseStart;
use crate::results::Exhibit;
use crate::verdict::printable;

/// Of a source or an input. `--keep` has the rest.
const MOST_LINES: usize = 40;

/// Something that is shown beside a failure.
pub(super) struct Panel {
    pub(super) heading: &'static str,
    pub(super) text: String,
}

pub(super) fn pass(record: &Record) -> String {
    let Some(steps) = record.steps else {
        return printable(&format!("ok   {}: rejected\n", record.case));
    };
    let apart = match &record.forgiven[..] {
        [] => String::new(),
        ways => format!(" apart from {}", ways.join(" and ")),
    };
    let beside = record
        .plc_steps
        .map_or(String::new(), |own| format!(" (plc: {own})"));
    printable(&format!(
        "ok   {}: right{apart}, {steps} steps{beside}\n",
        record.case
    ))
}

/// With all that is known of it.
pub(crate) fn failure(record: &Record) -> String {
    let Record {
        case,
        target,
        status,
        ..
    } = record;
    let optional = if record.required { "" } else { " (optional)" };
    let detail = record.detail.replace('\n', "\n    ");
    let mut text = format!("FAIL {case} [{target}]{optional}: {status}: {detail}\n");
    let Some(exhibit) = &record.exhibit else {
        return printable(&text);
    };
    for Panel {
        heading,
        text: body,
    } in panels(record, exhibit)
    {
        text += &format!("  {heading}:\n{}", indented(&body));
    }
    if !exhibit.folder.is_empty() {
        text += &format!(
            "  kept in {}\n{}",
            exhibit.folder,
            indented(&exhibit.command)
        );
    }
    printable(&text)
}

pub(super) fn panels(record: &Record, exhibit: &Exhibit) -> Vec<Panel> {
    let news = exhibit
        .findings
        .iter()
        .filter(|finding| !record.detail.contains(*finding));
    let panels = [
        ("the program", numbered(&exhibit.source)),
        (
            "its input",
            abridged(exhibit.input.lines().map(str::to_owned)),
        ),
        ("`plc check` finds in the assembly", abridged(news.cloned())),
        (
            "`plc -O0 --unchecked` compiles it so",
            exhibit.reference.clone(),
        ),
    ];
    let filled = panels.into_iter().filter(|(_, text)| !text.is_empty());
    filled
        .map(|(heading, text)| Panel { heading, text })
        .collect()
}

pub(super) fn false_start(false_start: &FalseStart) -> String {
    let summary = match &false_start.language {
        Some(language) => format!("it does not compile a greeting in {language}"),
        None => "it cannot start".to_owned(),
    };
    printable(&format!(
        "{summary}, so its cases fail untried\n{}",
        indented(&false_start.detail)
    ))
}

fn numbered(source: &str) -> String {
    let lines = source.lines().enumerate();
    abridged(
        lines.map(|(index, line)| format!("{:>2} | {}", index + 1, line.replace('\t', "    "))),
    )
}

fn abridged(lines: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<_> = lines.take(MOST_LINES + 1).collect();
    if let Some(excess) = shown.get_mut(MOST_LINES) {
        *excess = "…".to_owned();
    }
    shown.join("\n")
}

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| format!("    {line}").trim_end().to_owned() + "\n")
        .collect()
}
