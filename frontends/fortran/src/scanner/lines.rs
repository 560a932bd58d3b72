//! Joins lines into statements, without their comments and their blanks.
//!
//! Each character keeps its offset, so a token can point at the source even if it spans two lines.

use plc_frontend::{Diagnostics, Source};
use plc_middle::Span;

use super::form::{self, Fields, Form, LAST_COLUMN, MARGIN};
use crate::mistakes;
use crate::syntax::Label;

#[derive(Default)]
pub(crate) struct RawStatement {
    pub(crate) label: Option<Label>,
    pub(super) characters: Vec<Character>,
    /// Text past column 72 that looks like a part of the statement.
    pub(crate) cut: Option<Span>,
}

#[derive(Clone, Copy)]
pub(super) struct Character {
    /// In upper case, unless it is literal.
    pub(super) value: char,
    pub(super) span: Span,
    /// Whether it is in a literal, whose quotes count as that too.
    pub(super) is_literal: bool,
    /// Only in free form, where a blank ends a name.
    pub(super) follows_blank: bool,
}

impl RawStatement {
    pub(crate) fn span(&self) -> Span {
        self.characters[0]
            .span
            .to(self.characters[self.characters.len() - 1].span)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Code,
    Quotes(char),
    /// The field of a format such as `5HHELLO`, with how many characters it still has.
    Hollerith(usize),
}

struct Joiner<'a> {
    form: Form,
    diagnostics: &'a mut Diagnostics,
    finished: Vec<RawStatement>,
    current: RawStatement,
    within: Within,
    has_blank: bool,
    /// In free form: whether the last line has ended in `&`.
    goes_on: bool,
}

pub(crate) fn statements(source: &Source, diagnostics: &mut Diagnostics) -> Vec<RawStatement> {
    let count = source.line_number(source.span().end);
    let lines = || (1..=count).map(|number| source.line_span(number));
    let mut joiner = Joiner {
        form: form::detect(lines().map(|line| source.slice(line))),
        diagnostics,
        finished: Vec::new(),
        current: RawStatement::default(),
        within: Within::Code,
        has_blank: false,
        goes_on: false,
    };
    for line in lines() {
        match joiner.form {
            Form::Fixed => joiner.fixed_line(source.slice(line), line.start as usize),
            Form::Free => joiner.free_line(source.slice(line), line.start as usize),
        }
    }
    joiner.finish();
    joiner.finished
}

impl Joiner<'_> {
    fn fixed_line(&mut self, line: &str, start: usize) {
        if form::is_fixed_comment(line) {
            return;
        }
        let fields = Fields::of(line);
        if !fields.continues {
            self.finish();
            self.label(fields.label, start);
        }
        let code_start = start + fields.code_start;
        let has_comment = self.code(fields.code, code_start);
        let code_end = code_start + fields.code.len();
        // A literal that goes on has the blanks up to the last column in it.
        for _ in fields.code.chars().count()..LAST_COLUMN - MARGIN {
            if self.within != Within::Code {
                self.add(' ', Span::new(code_end..code_end));
            }
        }
        if !has_comment && looks_like_code(&fields) {
            self.current.cut = Some(Span::new(
                code_end..code_end + fields.ignored.trim_end().len(),
            ));
        }
    }

    fn free_line(&mut self, line: &str, start: usize) {
        let trimmed = line.trim_start();
        let is_empty = trimmed.is_empty() || trimmed.starts_with('!');
        if is_empty || (!self.goes_on && form::is_free_comment(line)) {
            return;
        }
        let mut code = trimmed;
        if !std::mem::take(&mut self.goes_on) {
            self.finish();
            code = trimmed.trim_start_matches(|c: char| c.is_ascii_digit());
            self.label(&line[..line.len() - code.len()], start);
        } else if let Some(rest) = trimmed.strip_prefix('&') {
            code = rest;
        } else {
            self.has_blank = true;
        }
        self.code(code, start + line.len() - code.len());
    }

    fn label(&mut self, field: &str, start: usize) {
        let digits: String = field.split_whitespace().collect();
        if digits.is_empty() {
            return;
        }
        let span = Span::new(
            start + field.len() - field.trim_start().len()..start + field.trim_end().len(),
        );
        match digits.parse() {
            Ok(number @ 1..=99_999) => self.current.label = Some(Label { number, span }),
            _ => self.diagnostics.push(mistakes::bad_label(span)),
        }
    }

    /// Says whether a comment has ended the line.
    fn code(&mut self, code: &str, start: usize) -> bool {
        for (index, character) in code.char_indices() {
            let rest = || code[index + 1..].trim_start();
            let is_code = self.within == Within::Code;
            match character {
                '&' if self.form == Form::Free
                    && (rest().is_empty() || (is_code && rest().starts_with('!'))) =>
                {
                    self.goes_on = true;
                    return false;
                }
                // `!=` within brackets is another language's sign, and gets an error of its own.
                '!' if is_code
                    && !(code[index + 1..].starts_with('=') && self.has_open_bracket()) =>
                {
                    return true;
                }
                ';' if is_code => self.finish(),
                ' ' | '\t' | '\x0c' if is_code => self.has_blank = true,
                _ => self.add(
                    character,
                    Span::new(start + index..start + index + character.len_utf8()),
                ),
            }
        }
        false
    }

    fn has_open_bracket(&self) -> bool {
        let code = || {
            self.current
                .characters
                .iter()
                .filter(|character| !character.is_literal)
        };
        code().filter(|c| c.value == '(').count() > code().filter(|c| c.value == ')').count()
    }

    fn add(&mut self, value: char, span: Span) {
        let was_literal = self.within != Within::Code;
        self.within = match (self.within, value) {
            (Within::Code, '\'' | '"') => Within::Quotes(value),
            (Within::Code, 'H' | 'h') if let Some(count) = self.hollerith_count() => {
                Within::Hollerith(count)
            }
            (Within::Quotes(quote), _) if value == quote => Within::Code,
            (Within::Hollerith(1), _) => Within::Code,
            (Within::Hollerith(left), _) => Within::Hollerith(left - 1),
            (within, _) => within,
        };
        let is_literal = was_literal || matches!(self.within, Within::Quotes(_));
        self.current.characters.push(Character {
            value: if is_literal {
                value
            } else {
                value.to_ascii_uppercase()
            },
            span,
            is_literal,
            follows_blank: std::mem::take(&mut self.has_blank) && self.form == Form::Free,
        });
    }

    /// The number before an `H`, if the statement is a format.
    fn hollerith_count(&self) -> Option<usize> {
        let characters = &self.current.characters;
        let start = characters
            .iter()
            .take("FORMAT(".len())
            .map(|character| character.value);
        if self.current.label.is_none() || !start.eq("FORMAT(".chars()) {
            return None;
        }
        let is_digit =
            |character: &&Character| character.value.is_ascii_digit() && !character.is_literal;
        let count = characters.iter().rev().take_while(is_digit).count();
        let digits: String = characters[characters.len() - count..]
            .iter()
            .map(|digit| digit.value)
            .collect();
        digits.parse().ok().filter(|&count| count > 0)
    }

    fn finish(&mut self) {
        let statement = std::mem::take(&mut self.current);
        self.within = Within::Code;
        if !statement.characters.is_empty() {
            self.finished.push(statement);
        } else if let Some(label) = statement.label {
            self.diagnostics
                .push(mistakes::label_without_statement(label.span));
        }
    }
}

/// Old decks have a name and a number past column 72, to sort the cards by. Code runs on into it.
fn looks_like_code(fields: &Fields<'_>) -> bool {
    let ignored = fields.ignored.trim();
    let is_card_number = ignored.len() >= 4
        && ignored.ends_with(|c: char| c.is_ascii_digit())
        && ignored
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || " .".contains(c));
    !ignored.is_empty() && !ignored.starts_with('!') && !is_card_number
}
