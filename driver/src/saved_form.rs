//! What EWVM makes of a file that was not saved as it expects. plc keeps that result, and names its cause.

use plc_frontend::{Code, Diagnostic, Source};
use plc_middle::Span;

const SAVE_AS_UTF8: &str = "save it as UTF-8 without BOM";

pub(crate) fn utf16() -> Diagnostic {
    Diagnostic::error(
        Code::SavedForm,
        "this file is saved as UTF-16, which EWVM rejects",
    )
    .note("PowerShell's `>` writes such files")
    .help(SAVE_AS_UTF8)
}

/// The first string that is garbled, and the first comment that hides code.
pub(crate) fn misreadings(source: &Source) -> Vec<Diagnostic> {
    let text = source.text();
    let mut garbled = None;
    let mut hiding = None;
    let mut position = if text.contains([char::REPLACEMENT_CHARACTER, '\r']) {
        0
    } else {
        text.len()
    };
    while let Some(start) = text[position..]
        .find(['"', '/'])
        .map(|offset| position + offset)
    {
        let rest = &text[start + 1..];
        let until = |end: char| &rest[..rest.find(end).unwrap_or(rest.len())];
        position = start + 1;
        if text[start..].starts_with('"') {
            let string = until('"');
            garbled = garbled.or(string
                .find(char::REPLACEMENT_CHARACTER)
                .map(|offset| position + offset));
            position = (position + string.len() + 1).min(text.len());
        } else if rest.starts_with('/') {
            let comment = until('\n');
            hiding = hiding.or(comment.trim_end().contains('\r').then_some(start));
            position += comment.len();
        }
    }
    hiding
        .map(comment_hides_code)
        .into_iter()
        .chain(garbled.map(garbled_string))
        .collect()
}

fn garbled_string(place: usize) -> Diagnostic {
    Diagnostic::warning(
        Code::SavedForm,
        "this file is not saved as UTF-8, so EWVM garbles its accents",
    )
    .primary(
        Span::new(place..place + char::REPLACEMENT_CHARACTER.len_utf8()),
        "it prints this",
    )
    .note("it is most likely in Windows-1252; Python on Windows needs `encoding=\"utf-8\"`")
    .help(SAVE_AS_UTF8)
}

fn comment_hides_code(place: usize) -> Diagnostic {
    Diagnostic::warning(
        Code::SavedForm,
        "this file's lines end in CR, which does not end a comment on EWVM",
    )
    .primary(
        Span::new(place..place + 2),
        "the lines after this are part of it",
    )
    .help("save the file with LF or CRLF line ends")
}
