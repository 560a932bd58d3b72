//! Diagnostics as text, for people and for programs.

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, Config, termcolor::Buffer};
use plc_middle::Span;
use serde_json::json;

use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Human { color: bool },
    Short,
    Json,
}

/// A line longer than this is not shown, since it would bury the message.
const LONGEST_LINE: u32 = 500;
/// A line that holds this is not shown either, since it could steer the terminal.
const ESCAPE: char = '\x1b';
const LONGEST_MESSAGE: usize = 500;

/// The text ends in a line feed.
pub fn render(diagnostic: &Diagnostic, source: &Source, format: Format) -> String {
    match format {
        Format::Human { color } => human(diagnostic, source, color),
        Format::Short => short(diagnostic, source),
        Format::Json => json(diagnostic, source),
    }
}

/// A message quotes the source, which may hold anything.
fn printable(message: &str) -> String {
    let kept = &message[..message.floor_char_boundary(LONGEST_MESSAGE)];
    kept.replace(ESCAPE, "␛")
        + if kept.len() < message.len() {
            "…"
        } else {
            ""
        }
}

fn place(source: &Source, span: Span) -> String {
    let position = source.position(span.start);
    format!(
        "{}:{}:{}",
        source.file_at(span.start).name(),
        position.line,
        position.column
    )
}

fn notes(diagnostic: &Diagnostic, source: &Source) -> impl Iterator<Item = String> {
    let calls = diagnostic
        .calls
        .iter()
        .map(|call| format!("note: {} at {}", call.message, place(source, call.span)));
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    calls
        .chain(notes)
        .chain(diagnostic.help.iter().map(|help| format!("help: {help}")))
}

fn human(diagnostic: &Diagnostic, source: &Source, color: bool) -> String {
    let fits = |label: &&Label| {
        [label.span.start, label.span.end].iter().all(|&end| {
            let line = source.line_around(end);
            line.end - line.start <= LONGEST_LINE && !source.slice(line).contains(ESCAPE)
        })
    };
    let label = |style, label: &Label| {
        let file = source.file_at(label.span.start);
        codespan::Label::new(
            style,
            FileStart(file.span().start),
            file.range_of(source.within_one_file(label.span)),
        )
        .with_message(printable(&label.message))
    };
    let primary = diagnostic
        .primary
        .iter()
        .filter(fits)
        .map(|primary| label(codespan::LabelStyle::Primary, primary));
    let secondary = diagnostic
        .secondary
        .iter()
        .filter(fits)
        .map(|other| label(codespan::LabelStyle::Secondary, other));
    let unshown = diagnostic
        .primary
        .iter()
        .filter(|primary| !fits(primary))
        .map(|Label { span, message }| match message.is_empty() {
            true => format!("at {}", place(source, *span)),
            false => format!("at {}: {message}", place(source, *span)),
        });
    let severity = if diagnostic.severity == Severity::Error {
        codespan::Severity::Error
    } else {
        codespan::Severity::Warning
    };
    let report = codespan::Diagnostic::new(severity)
        .with_code(<&str>::from(diagnostic.code))
        .with_message(printable(&diagnostic.message))
        .with_labels(primary.chain(secondary).collect())
        .with_notes(
            unshown
                .chain(notes(diagnostic, source))
                .map(|note| printable(&note))
                .collect(),
        );
    let mut buffer = if color {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    match term::emit_to_write_style(&mut buffer, &Config::default(), source, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => short(diagnostic, source),
    }
}

fn short(diagnostic: &Diagnostic, source: &Source) -> String {
    let line = |place: &str, kind: &str, message: &str| {
        format!(
            "{place}: {kind}: {}\n",
            printable(message).replace(['\n', '\r'], " ")
        )
    };
    let own = diagnostic.primary.as_ref().map_or_else(
        || source.name().to_owned(),
        |label| place(source, label.span),
    );
    let calls = diagnostic
        .calls
        .iter()
        .map(|call| line(&place(source, call.span), "note", &call.message));
    std::iter::once(line(&own, diagnostic.severity.into(), &diagnostic.message))
        .chain(calls)
        .collect()
}

fn json(diagnostic: &Diagnostic, source: &Source) -> String {
    let ends = diagnostic.primary.as_ref().map(|label| {
        (
            source.position(label.span.start),
            source.position(source.within_one_file(label.span).end),
        )
    });
    let secondary = diagnostic
        .secondary
        .iter()
        .map(|label| format!("note: {} at {}", label.message, place(source, label.span)));
    let object = json!({
        "severity": <&str>::from(diagnostic.severity),
        "code": <&str>::from(diagnostic.code),
        "message": diagnostic.message,
        "file": diagnostic.primary.as_ref().map_or(source, |label| source.file_at(label.span.start)).name(),
        "line": ends.map(|(start, _)| start.line),
        "column": ends.map(|(start, _)| start.column),
        "end_line": ends.map(|(_, end)| end.line),
        "end_column": ends.map(|(_, end)| end.column),
        "notes": secondary.chain(notes(diagnostic, source)).collect::<Vec<_>>(),
    });
    format!("{object}\n")
}

/// Names a file by its first offset.
#[derive(Clone, Copy, PartialEq)]
pub struct FileStart(u32);

impl<'a> Files<'a> for Source {
    type FileId = FileStart;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, FileStart(start): FileStart) -> Result<&'a str, Error> {
        Ok(Source::name(self.file_at(start)))
    }

    fn source(&'a self, FileStart(start): FileStart) -> Result<&'a str, Error> {
        Ok(self.file_at(start).text())
    }

    fn line_index(&'a self, FileStart(start): FileStart, index: usize) -> Result<usize, Error> {
        Ok(self.line_number(start + index as u32) - 1)
    }

    fn line_range(
        &'a self,
        FileStart(start): FileStart,
        index: usize,
    ) -> Result<std::ops::Range<usize>, Error> {
        let file = self.file_at(start);
        let lines = file.line_number(file.span().end);
        if index >= lines {
            return Err(Error::LineTooLarge {
                given: index,
                max: lines - 1,
            });
        }
        let start_of = |index: usize| {
            if index < lines {
                file.range_of(file.line_span(index + 1)).start
            } else {
                file.text().len()
            }
        };
        Ok(start_of(index)..start_of(index + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Code;

    #[test]
    fn a_label_names_the_file_that_its_span_is_in() {
        let source = Source::new("main.pas", "uses stacks;\nvar top: char;".to_owned());
        let unit = source
            .include(Source::new(
                "stacks.pas",
                "\n\nvar é, top: real;".to_owned(),
            ))
            .span();
        let in_unit = Span {
            start: unit.start + 10,
            end: unit.start + 13,
        };
        assert_eq!(source.slice(in_unit), "top");
        let error = Diagnostic::error(Code::DuplicateName, "twice")
            .primary(in_unit, "again")
            .secondary(Span::new(17..20), "first");

        assert_eq!(
            render(&error, &source, Format::Short),
            "stacks.pas:3:8: error: twice\n"
        );
        let json = render(&error, &source, Format::Json);
        assert!(json.contains(r#""file":"stacks.pas""#) && json.contains("main.pas:2:5"));
        let human = render(&error, &source, Format::Human { color: false });
        for shown in [
            "stacks.pas:3:8",
            "3 │ var é, top: real;",
            "main.pas:2:5",
            "2 │ var top: char;",
        ] {
            assert!(human.contains(shown), "{human}");
        }
    }
}
