//! Names, numbers, literals and signs: the tokens that look the same in every statement.

use plc_frontend::Diagnostic;
use plc_frontend::mistakes::{foreign_sign, stray_character, unclosed, unsupported};
use plc_frontend::syntax::{NAME, Tokens};
use plc_middle::Span;

use super::Spellings;
use super::lines::Character;
use crate::mistakes;

pub(super) type Scanned = Result<(), Box<Diagnostic>>;

/// What is written, and its terminal. A sign comes before any that it starts with.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 30] = [
    (".EQ.", "=="), (".NE.", "/="), (".LT.", "<"), (".LE.", "<="), (".GT.", ">"), (".GE.", ">="),
    (".AND.", ".AND."), (".OR.", ".OR."), (".NOT.", ".NOT."), (".EQV.", ".EQV."), (".NEQV.", ".NEQV."),
    (".XOR.", ".NEQV."), ("**", "**"), ("//", "//"), ("==", "=="), ("/=", "/="), ("<=", "<="), (">=", ">="),
    ("::", "::"), ("<", "<"), (">", ">"), ("=", "="), ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"),
    ("(", "("), (")", ")"), (",", ","), (":", ":"),
];

#[rustfmt::skip]
const FOREIGN_SIGNS: [(&str, &str); 6] = [
    ("!=", ".NE."), ("<>", ".NE."), ("&&", ".AND."), ("||", ".OR."), (":=", "="), ("^", "**"),
];

/// The signs of later Fortrans.
const LATER_SIGNS: [(&str, &str); 4] = [
    ("(/", "array constructors"),
    ("[", "array constructors"),
    ("=>", "pointers"),
    ("%", "derived types"),
];

pub(super) struct Scanner<'a> {
    pub(super) characters: &'a [Character],
    pub(super) position: usize,
    pub(super) tokens: &'a mut Tokens,
    pub(super) spellings: &'a mut Spellings,
}

impl Scanner<'_> {
    /// The character at an index; NUL past the end, and a quote for all of a literal.
    pub(super) fn at(&self, index: usize) -> char {
        match self.characters.get(index) {
            Some(character) if character.is_literal => '\'',
            Some(character) => character.value,
            None => '\0',
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.position == self.characters.len()
    }

    pub(super) fn has_at(&self, index: usize, text: &str) -> bool {
        text.chars()
            .zip(index..)
            .all(|(wanted, index)| self.at(index) == wanted)
    }

    /// That of the next characters.
    pub(super) fn span(&self, length: usize) -> Span {
        let last = (self.position + length).min(self.characters.len()) - 1;
        self.characters[self.position]
            .span
            .to(self.characters[last].span)
    }

    /// Makes a token of the next characters, and gives its span.
    pub(super) fn push(&mut self, terminal: &str, length: usize) -> Span {
        let span = self.span(length);
        self.tokens.push(terminal, span);
        self.position += length;
        span
    }

    /// The same for a token whose text matters.
    pub(super) fn push_spelt(&mut self, terminal: &str, end: usize) {
        let spelling = self.characters[self.position..end]
            .iter()
            .map(|character| character.value)
            .collect();
        let span = self.push(terminal, end - self.position);
        self.spellings.insert(span, spelling);
    }

    /// Takes a keyword or a sign, if it is next.
    pub(super) fn take(&mut self, terminal: &str) -> bool {
        let is_next = self.has_at(self.position, terminal);
        if is_next {
            self.push(terminal, terminal.len());
        }
        is_next
    }

    /// Where a run of such characters ends. In free form, a blank ends it too.
    fn run_end(&self, start: usize, belongs: impl Fn(char) -> bool) -> usize {
        let mut end = start;
        while belongs(self.at(end)) && (end == start || !self.characters[end].follows_blank) {
            end += 1;
        }
        end
    }

    /// That is `start` itself if no name starts there.
    pub(super) fn name_end(&self, start: usize) -> usize {
        if !self.at(start).is_ascii_alphabetic() {
            return start;
        }
        self.run_end(start, |c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn digits_end(&self, start: usize) -> usize {
        self.run_end(start, |c| c.is_ascii_digit())
    }

    /// Just past the `)` of a `(`; none if it has none, or none starts there.
    pub(super) fn group_end(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        for index in start..self.characters.len() {
            match self.at(index) {
                '(' => depth += 1,
                _ if depth == 0 => return None,
                ')' if depth == 1 => return Some(index + 1),
                ')' => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// Takes a label or a size, after which a letter starts a name and not an exponent.
    pub(super) fn digits(&mut self) {
        let end = self.digits_end(self.position);
        if end > self.position {
            self.push_spelt("an integer", end);
        }
    }

    pub(super) fn rest(&mut self) -> Scanned {
        self.up_to(self.characters.len())
    }

    pub(super) fn up_to(&mut self, end: usize) -> Scanned {
        while self.position < end {
            self.token()?;
        }
        Ok(())
    }

    pub(super) fn token(&mut self) -> Scanned {
        let start = self.position;
        match self.at(start) {
            'A'..='Z' => self.push_spelt(NAME, self.name_end(start)),
            '0'..='9' => return self.number(),
            '.' if self.at(start + 1).is_ascii_digit() => return self.number(),
            '.' if self.has_at(start, ".TRUE.") => {
                self.push_spelt("a truth value", start + ".TRUE.".len())
            }
            '.' if self.has_at(start, ".FALSE.") => {
                self.push_spelt("a truth value", start + ".FALSE.".len())
            }
            '\'' => return self.literal(),
            _ => return self.sign(),
        }
        Ok(())
    }

    fn sign(&mut self) -> Scanned {
        let is_next = |(written, _): &(&str, &str)| self.has_at(self.position, written);
        if let Some((written, meant)) = FOREIGN_SIGNS.into_iter().find(is_next) {
            return Err(foreign_sign(written, meant, self.span(written.len())).into());
        }
        if let Some((written, features)) = LATER_SIGNS.into_iter().find(is_next) {
            let follows_value = matches!(
                self.tokens.spelling(self.tokens.list.len().wrapping_sub(1)),
                NAME | ")"
            );
            let span = self.span(written.len());
            return Err(Box::new(match written {
                "[" if follows_value => foreign_sign("[", "(", span),
                "%" if self.at(self.position + 1).is_ascii_digit() => {
                    foreign_sign("%", "MOD(A, B)", span)
                }
                _ => unsupported(features, span),
            }));
        }
        if let Some((written, terminal)) = SIGNS.into_iter().find(is_next) {
            self.push(terminal, written.len());
            return Ok(());
        }
        let word_end = self.name_end(self.position + 1);
        if self.at(self.position) == '.' && word_end > self.position + 1 {
            let length = word_end - self.position + usize::from(self.at(word_end) == '.');
            let written: String = (self.position..self.position + length)
                .map(|index| self.at(index))
                .collect();
            let known = SIGNS
                .iter()
                .map(|(written, _)| *written)
                .chain([".TRUE.", ".FALSE."]);
            return Err(mistakes::unknown_operator(&written, known, self.span(length)).into());
        }
        Err(stray_character(self.at(self.position), self.span(1)).into())
    }

    fn number(&mut self) -> Scanned {
        let is_joined = |index: usize| {
            self.characters
                .get(index)
                .is_some_and(|next| !next.follows_blank)
        };
        let whole_end = self.digits_end(self.position);
        if self.at(whole_end) == 'H'
            && is_joined(whole_end)
            && whole_end + 1 < self.characters.len()
        {
            let span = self.span(whole_end + 1 - self.position);
            return Err(unsupported("Hollerith constants outside a format", span).into());
        }
        let mut end = whole_end;
        // In `1.EQ.2` the point belongs to the operator.
        let is_operator = |(written, _): &(&str, &str)| self.has_at(end, written);
        if self.at(end) == '.' && !SIGNS.iter().any(is_operator) {
            end += 1;
            if is_joined(end) {
                end = self.digits_end(end);
            }
        }
        if matches!(self.at(end), 'E' | 'D') && is_joined(end) {
            let digits = end + 1 + usize::from(matches!(self.at(end + 1), '+' | '-'));
            if self.at(digits).is_ascii_digit() {
                end = self.digits_end(digits);
            }
        }
        let terminal = if end == whole_end {
            "an integer"
        } else {
            "a real"
        };
        if self.at(end) == '_' {
            end = self.run_end(end, |c| c.is_ascii_alphanumeric() || c == '_');
        }
        self.push_spelt(terminal, end);
        Ok(())
    }

    fn literal(&mut self) -> Scanned {
        let quote = self.characters[self.position].value;
        let value = |index: usize| self.characters.get(index).map(|character| character.value);
        let mut text = String::new();
        let mut index = self.position + 1;
        loop {
            match value(index) {
                None => return Err(unclosed("text", self.span(1), &quote.to_string()).into()),
                Some(character) if character != quote => text.push(character),
                Some(_)
                    if value(index + 1) == Some(quote)
                        && !self.characters[index + 1].follows_blank =>
                {
                    text.push(quote);
                    index += 1;
                }
                Some(_) => break,
            }
            index += 1;
        }
        let span = self.push("a text", index + 1 - self.position);
        self.spellings.insert(span, text);
        Ok(())
    }
}
