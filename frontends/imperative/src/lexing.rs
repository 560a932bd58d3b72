//! Turns what a language's lexer finds into tokens and errors.

use std::ops::Range;

use plc_middle::Span;

use crate::Language;
use plc_frontend::limits::MOST_ERRORS;
use plc_frontend::mistakes::{foreign_sign, stray_character, unclosed, unclosed_text};
use plc_frontend::syntax::{NAME, Tokens};
use plc_frontend::{Diagnostic, Diagnostics, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A keyword or a sign if the grammar has it, and otherwise a name.
    Spelt,
    Name,
    Integer,
    Real,
    Text,
    /// From its quote to the end of its line.
    OpenText,
    /// From its opener to the end of the file.
    OpenComment,
    /// A sign of other languages, with what this one writes for it.
    Foreign(&'static str),
}

pub struct Lexer<'a> {
    pub source: &'a Source,
    pub tokens: Tokens,
    /// Each spoils its line.
    errors: Vec<Diagnostic>,
    is_whole: bool,
}

/// With whether the file could be read to its end.
pub(crate) fn lex<L: Language>(source: &Source, diagnostics: &mut Diagnostics) -> (Tokens, bool) {
    let mut lexer = Lexer {
        source,
        tokens: Tokens::new(L::SYNTAX),
        errors: Vec::new(),
        is_whole: true,
    };
    L::lex(&mut lexer);
    for error in lexer.errors {
        let span = error.span();
        diagnostics.push(error);
        diagnostics.damage(source.lines_around(span));
    }
    (lexer.tokens, lexer.is_whole)
}

impl Lexer<'_> {
    /// No class means that the text is nothing that the language has.
    pub fn take(&mut self, class: Option<Class>, range: Range<usize>) {
        let span = Span::new(range.clone());
        let text = self.source.text().get(range.start..).unwrap_or_default();
        let Some(first) = text.chars().next() else {
            return;
        };
        let opening = |length: usize| Span::new(range.start..range.start + length);
        let spelling = match class {
            Some(Class::Spelt) => self.source.slice(span),
            Some(Class::Name) => NAME,
            Some(Class::Integer) => "an integer",
            Some(Class::Real) => "a real",
            Some(Class::Text) => "a text",
            Some(Class::OpenText) => {
                self.refuse(unclosed_text(
                    "text",
                    opening(1),
                    &first.to_string(),
                    self.source,
                ));
                "a text"
            }
            Some(Class::Foreign(meant)) => {
                self.refuse(foreign_sign(self.source.slice(span), meant, span));
                meant
            }
            Some(Class::OpenComment) => {
                self.is_whole = false;
                return self.refuse(unclosed("comment", opening(2), "*/"));
            }
            None => return self.refuse(stray_character(first, opening(first.len_utf8()))),
        };
        self.tokens.push(spelling, span);
    }

    pub fn refuse(&mut self, error: Diagnostic) {
        if self.errors.len() <= MOST_ERRORS {
            self.errors.push(error);
        }
    }

    /// The terminal of the last token.
    pub fn previous(&self) -> &'static str {
        self.tokens.spelling(self.tokens.list.len().wrapping_sub(1))
    }
}

/// The text between a literal's quotes. A backslash stands for itself unless one of `escapes` follows it.
pub fn unescape(literal: &str, escapes: &str) -> String {
    let inner = literal.get(1..).unwrap_or_default();
    let mut characters = inner
        .strip_suffix(['"', '\''])
        .unwrap_or(inner)
        .chars()
        .peekable();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.push(
            match characters.next_if(|&next| character == '\\' && escapes.contains(next)) {
                Some('n') => '\n',
                Some('t') => '\t',
                escaped => escaped.unwrap_or(character),
            },
        );
    }
    text
}

/// How much of `rest` belongs to the text that `quote` opens, which may span lines and has escapes.
pub fn quoted(quote: &str, rest: &str) -> (usize, Class) {
    let mut is_escaped = false;
    let closes = |byte: u8| {
        let closes = !is_escaped && quote.as_bytes() == [byte];
        is_escaped = !is_escaped && byte == b'\\';
        closes
    };
    match rest.bytes().position(closes) {
        Some(end) => (end + 1, Class::Text),
        None => (rest.find('\n').unwrap_or(rest.len()), Class::OpenText),
    }
}
