//! `plc explain`: a section of the manual's pages on diagnostics and on the statuses of `plc test`.

use std::collections::BTreeSet;

use plc_frontend::closest;

use super::report::Reporter;
use super::{Done, files};

const PAGES: [&str; 2] = [
    include_str!("../../docs/diagnostics.md"),
    include_str!("../../docs/statuses.md"),
];

/// With no code, it lists them all.
pub(super) fn explain(code: Option<&str>, reporter: Reporter) -> Done {
    let Some(code) = code else {
        let row = |(code, text): (&str, &str)| {
            format!("{code:<20} {}\n", text.lines().next().unwrap_or_default())
        };
        return files::print(sections().map(row).collect::<String>(), reporter);
    };
    // It may be pasted whole, as `error[syntax]`.
    let code = code
        .rsplit('[')
        .next()
        .unwrap_or(code)
        .trim_end_matches([']', ':']);
    // A run-time error has a code and a status of the same name.
    let texts: Vec<_> = sections()
        .filter(|(own, _)| own.eq_ignore_ascii_case(code))
        .map(|(_, text)| plain(text))
        .collect();
    match &texts[..] {
        [_, ..] => files::print(texts.join("\n"), reporter),
        [] => {
            let help = match closest(code, codes()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`plc explain` lists the codes".to_owned(),
            };
            Err(reporter.misuse(
                "plc explain",
                format!("no diagnostic and no status is called `{code}`"),
                help,
            ))
        }
    }
}

pub(super) fn codes() -> impl Iterator<Item = &'static str> {
    sections()
        .map(|(code, _)| code)
        .collect::<BTreeSet<_>>()
        .into_iter()
}

/// Each code with its text.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES
        .into_iter()
        .flat_map(|page| page.split("\n## ").skip(1))
        .filter_map(|section| section.split_once("\n\n"))
}

/// With the examples indented, not fenced.
fn plain(markdown: &str) -> String {
    let mut text = String::new();
    let mut is_example = false;
    for line in markdown.lines() {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            text.extend([if is_example { "    " } else { "" }, line, "\n"]);
        }
    }
    text
}
