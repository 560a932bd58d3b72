//! The two source forms, and which one a file is in.
//!
//! ```text
//! C     fixed form: a label in columns 1 to 5, and a mark in column 6 to go on
//!    10 TOTAL = TOTAL
//!      +      + 1
//!
//! 10 total = total &    ! free form
//!    + 1
//! ```
//!
//! Students name both `.f`, so the content decides: a file is free if some line cannot be fixed.

/// The last column that fixed form reads.
pub(super) const LAST_COLUMN: usize = 72;
/// The columns before the statement's own.
pub(super) const MARGIN: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Fixed,
    Free,
}

/// A line, cut at the columns of fixed form.
pub(super) struct Fields<'a> {
    pub(super) label: &'a str,
    pub(super) continues: bool,
    /// Where `code` starts in the line, in bytes.
    pub(super) code_start: usize,
    pub(super) code: &'a str,
    /// What stands past the last column.
    pub(super) ignored: &'a str,
}

impl<'a> Fields<'a> {
    pub(super) fn of(line: &'a str) -> Self {
        let byte_of = |text: &str, column| {
            text.char_indices()
                .nth(column)
                .map_or(text.len(), |(byte, _)| byte)
        };
        let margin = &line[..byte_of(line, MARGIN)];
        let (label, continues, code_start) = match margin.find('\t') {
            // A tab skips to the statement, or to the mark if a digit follows.
            Some(tab) => {
                let continues = line[tab + 1..].starts_with(|c| matches!(c, '1'..='9'));
                (&line[..tab], continues, tab + 1 + usize::from(continues))
            }
            None => {
                let (label, mark) = margin.split_at(byte_of(margin, MARGIN - 1));
                (label, !matches!(mark, "" | " " | "0"), margin.len())
            }
        };
        let rest = &line[code_start..];
        let (code, ignored) = rest.split_at(byte_of(rest, LAST_COLUMN - MARGIN));
        Self {
            label,
            continues,
            code_start,
            code,
            ignored,
        }
    }
}

/// Whether fixed form takes nothing from the line.
pub(super) fn is_fixed_comment(line: &str) -> bool {
    let fields = Fields::of(line);
    let is_empty = |text: &str| text.trim_start().is_empty() || text.trim_start().starts_with('!');
    line.starts_with(['C', 'c', '*'])
        || fields.label.trim_start().starts_with('!')
        || (fields.label.trim().is_empty() && !fields.continues && is_empty(fields.code))
}

/// The same for free form, in which the comments of column 1 are still comments.
pub(super) fn is_free_comment(line: &str) -> bool {
    let trimmed = line.trim_start();
    if trimmed.is_empty() || trimmed.starts_with('!') || line.starts_with('*') {
        return true;
    }
    let Some(rest) = line.strip_prefix(['C', 'c']) else {
        return false;
    };
    let is_lone = !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    is_lone && !assigns(rest)
}

/// Whether what follows a name is `= value`, with perhaps subscripts first.
fn assigns(rest: &str) -> bool {
    let mut depth = 0;
    for (index, character) in rest.char_indices() {
        match character {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            _ if depth > 0 || character.is_whitespace() => {}
            '=' => return !rest[index + 1..].starts_with('='),
            _ => return false,
        }
    }
    false
}

pub(super) fn detect<'a>(lines: impl Iterator<Item = &'a str>) -> Form {
    let mut has_statement = false;
    for line in lines.filter(|line| !is_fixed_comment(line)) {
        let fields = Fields::of(line);
        let has_label = !fields.label.trim().is_empty();
        let is_free = fields
            .label
            .contains(|c: char| c != ' ' && !c.is_ascii_digit())
            || (fields.continues && (has_label || !has_statement))
            || (!fields.continues
                && fields
                    .code
                    .trim_start()
                    .starts_with(|c: char| c.is_ascii_digit()))
            || ends_in_ampersand(&fields);
        if is_free {
            return Form::Free;
        }
        has_statement = true;
    }
    Form::Fixed
}

fn ends_in_ampersand(fields: &Fields<'_>) -> bool {
    // A Hollerith field may end a line in one.
    let uncommented = fields.code.split('!').next().unwrap_or_default();
    let fills_line = fields.code.trim_end().chars().count() == LAST_COLUMN - MARGIN;
    let is_cut_short = fills_line && !fields.ignored.trim().is_empty();
    uncommented.trim_end().ends_with('&') && !is_cut_short
}
