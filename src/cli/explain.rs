//! `plc explain`: a section of the manual's page on diagnostics.

use plc_frontend::closest;

use super::report::Reporter;
use super::{Done, files};

const PAGE: &str = include_str!("../../docs/diagnostics.md");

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
    match sections().find(|(own, _)| own.eq_ignore_ascii_case(code)) {
        Some((_, text)) => files::print(plain(text), reporter),
        None => {
            let help = match closest(code, codes()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`plc explain` lists the codes".to_owned(),
            };
            Err(reporter.misuse(
                "plc explain",
                format!("no diagnostic has the code `{code}`"),
                help,
            ))
        }
    }
}

pub(super) fn codes() -> impl Iterator<Item = &'static str> {
    sections().map(|(code, _)| code)
}

/// Each code with its text.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n## ")
        .skip(1)
        .filter_map(|section| section.split_once("\n\n"))
}

/// With the examples indented, not fenced.
fn plain(markdown: &str) -> String {
    let (mut text, mut is_example) = (String::new(), false);
    for line in markdown.lines() {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            text.extend([if is_example { "    " } else { "" }, line, "\n"]);
        }
    }
    text
}
