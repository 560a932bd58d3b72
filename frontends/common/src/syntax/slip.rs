//! A syntax error with its likeliest cure, and how to say it in words.

use plc_middle::Span;

use super::{NAME, Syntax, Token};
use crate::{Code, Diagnostic, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// This terminal is missing before the token.
    Insert(&'static str),
    Delete,
    /// The token is written twice.
    Repeated,
    Replace(&'static str),
    /// No one edit helps.
    Unclear,
}

pub struct Slip<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) source: &'a Source,
    pub(super) tokens: &'a [Token],
    pub(super) position: usize,
    pub edit: Edit,
    pub(super) expected: Vec<&'static str>,
}

impl Slip<'_> {
    /// Whether the grammar takes this terminal at the place of the edit.
    pub fn accepts(&self, terminal: &str) -> bool {
        self.expected.contains(&terminal)
    }

    fn token(&self, offset: isize) -> Option<&Token> {
        self.tokens.get(self.position.checked_add_signed(offset)?)
    }

    /// The terminal of the token at the edit, or of one near it; empty beyond either end.
    pub fn terminal(&self, offset: isize) -> &'static str {
        self.token(offset)
            .map_or("", |token| self.syntax.tables.spelling(token.terminal))
    }

    pub fn text(&self, offset: isize) -> &str {
        self.token(offset)
            .map_or("", |token| self.source.slice(token.span))
    }

    /// The token, or for a missing one the end of the token before.
    pub fn span(&self) -> Span {
        match (self.token(0), self.token(-1)) {
            (Some(token), previous)
                if previous.is_none() || !matches!(self.edit, Edit::Insert(_)) =>
            {
                token.span
            }
            (_, previous) => previous.map_or(Span::new(0..0), |token| token.span.after()),
        }
    }

    pub fn error(&self, message: impl Into<String>, label: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Code::Syntax, message).primary(self.span(), label)
    }

    /// Like [`Self::error`], at a token near the edit.
    pub fn error_at(&self, offset: isize, message: &str, label: &str) -> Diagnostic {
        let span = self.token(offset).map_or(self.span(), |token| token.span);
        Diagnostic::error(Code::Syntax, message).primary(span, label)
    }

    /// Says that something is missing after `what`.
    pub fn missing_after(&self, terminal: &str, what: &str) -> Diagnostic {
        self.error(
            format!("expected `{terminal}` after {what}"),
            format!("add `{terminal}` here"),
        )
    }

    pub fn describe(&self) -> Diagnostic {
        let found = self.found();
        match self.edit {
            Edit::Insert(wanted) if wanted.contains(' ') => self.error(
                format!("expected {}, found {found}", self.wanted(wanted)),
                "missing here",
            ),
            Edit::Insert(wanted) => {
                let error = match self.opener(wanted) {
                    Some(opener) => {
                        let opening = self.source.slice(opener);
                        self.error(
                            format!("expected `{wanted}` to close `{opening}`"),
                            format!("add `{wanted}` here"),
                        )
                        .secondary(opener, "opened here")
                    }
                    None if self.token(-1).is_none() => self.error(
                        format!("expected `{wanted}`, found {found}"),
                        format!("add `{wanted}` before this"),
                    ),
                    None => self.missing_after(wanted, &quoted(self.text(-1))),
                };
                error.maybe_help((self.token(0).is_none()).then_some("the file ends too early"))
            }
            Edit::Repeated => self.error(format!("{found} is written twice"), "remove this one"),
            Edit::Delete => self.error(format!("unexpected {found}"), "remove this"),
            Edit::Replace(wanted)
                if wanted == NAME && self.terminal(0).chars().all(char::is_alphabetic) =>
            {
                self.error(
                    format!(
                        "expected {}, found the keyword {found}",
                        self.wanted(wanted)
                    ),
                    "a keyword cannot be a name",
                )
            }
            Edit::Replace(wanted) => {
                let error = self.error(
                    format!("expected {}, found {found}", self.wanted(wanted)),
                    format!("expected {}", self.wanted(wanted)),
                );
                error.maybe_help(
                    (!wanted.contains(' ')).then(|| format!("did you mean `{wanted}`?")),
                )
            }
            Edit::Unclear if self.token(0).is_none() => self.error(
                "the file ends in the middle of the program",
                "more is needed here",
            ),
            Edit::Unclear => self.error(format!("unexpected {found}"), "this cannot stand here"),
        }
    }

    fn found(&self) -> String {
        if self.token(0).is_some() {
            quoted(self.text(0))
        } else {
            "the end of the file".to_owned()
        }
    }

    fn wanted(&self, terminal: &str) -> String {
        match terminal {
            _ if !terminal.contains(' ') => format!("`{terminal}`"),
            _ if self.accepts(NAME) && self.accepts("an integer") => "an expression".to_owned(),
            _ => terminal.to_owned(),
        }
    }

    /// The token that a missing closer would close.
    fn opener(&self, closer: &str) -> Option<Span> {
        let pairs = self
            .syntax
            .blocks
            .iter()
            .chain(&[("(", ")"), ("[", "]")])
            .filter(|pair| pair.1 == closer);
        let mut depth = 0;
        self.tokens[..self.position].iter().rev().find_map(|token| {
            let spelling = self.syntax.tables.spelling(token.terminal);
            depth += i32::from(spelling == closer)
                - i32::from(pairs.clone().any(|pair| pair.0 == spelling));
            (depth < 0).then_some(token.span)
        })
    }
}

fn quoted(text: &str) -> String {
    const LONGEST: usize = 30;
    let line = text.lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(LONGEST)];
    format!(
        "`{shown}{}`",
        if shown.len() < text.len() { "…" } else { "" }
    )
}
