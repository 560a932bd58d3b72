//! Finds out what kind of statement some characters are, and so where its keywords stand.
//!
//! A statement is an assignment if it has the shape of one. Any other starts with a keyword, and a few
//! of those have more keywords, or labels, at known places further on.

use plc_frontend::mistakes::unsupported;
use plc_frontend::syntax::Tokens;

use super::lines::RawStatement;
use super::tokens::{Scanned, Scanner};
use super::{END_OF_STATEMENT, Spellings};
use crate::mistakes;

/// In these lists, a word comes before any that it starts with.
#[rustfmt::skip]
const TYPES: [&str; 7] = ["INTEGER", "REAL", "DOUBLEPRECISION", "DOUBLECOMPLEX", "COMPLEX", "LOGICAL", "CHARACTER"];

#[rustfmt::skip]
const KEYWORDS: [&str; 44] = [
    "ASSIGN", "BACKSPACE", "BLOCKDATA", "CALL", "CASEDEFAULT", "CASE", "CLOSE", "COMMON", "CONTINUE", "CYCLE",
    "DATA", "DIMENSION", "DO", "ELSEIF", "ELSE", "ENDDO", "ENDFILE", "ENDIF", "ENDSELECT", "END", "ENTRY",
    "EQUIVALENCE", "EXIT", "EXTERNAL", "FORMAT", "FUNCTION", "GOTO", "IF", "IMPLICIT", "INQUIRE", "INTRINSIC",
    "OPEN", "PARAMETER", "PAUSE", "PRINT", "PROGRAM", "READ", "RETURN", "REWIND", "SAVE", "SELECTCASE", "STOP",
    "SUBROUTINE", "WRITE",
];

/// The statements of later Fortrans.
#[rustfmt::skip]
const REFUSED: [(&str, &str); 14] = [
    ("MODULE", "modules"), ("USE", "modules"), ("CONTAINS", "internal procedures"), ("INTERFACE", "interfaces"),
    ("TYPE", "derived types"), ("POINTER", "pointers"), ("ALLOCAT", "allocatable arrays"),
    ("DEALLOCATE", "allocatable arrays"), ("NAMELIST", "namelists"), ("INCLUDE", "included files"),
    ("#", "preprocessor directives"), ("WHERE", "array expressions"), ("FORALL", "array expressions"),
    ("STRUCTURE", "derived types"),
];

/// Adds the statement's tokens. `starts_unit` says that it may be the heading of a function.
pub(crate) fn scan(
    statement: &RawStatement,
    starts_unit: bool,
    tokens: &mut Tokens,
    spellings: &mut Spellings,
) -> Scanned {
    let mut scanner = Scanner {
        characters: &statement.characters,
        position: 0,
        tokens,
        spellings,
    };
    scanner.statement(starts_unit)?;
    tokens.push(END_OF_STATEMENT, statement.span().after());
    Ok(())
}

impl Scanner<'_> {
    fn statement(&mut self, starts_unit: bool) -> Scanned {
        if self.is_assignment() {
            return self.rest();
        }
        let name_end = self.name_end(self.position);
        if name_end > self.position
            && self.at(name_end) == ':'
            && ["DO", "IF", "SELECT"]
                .iter()
                .any(|word| self.has_at(name_end + 1, word))
        {
            return Err(unsupported("construct names", self.span(name_end - self.position)).into());
        }
        self.take("RECURSIVE");
        if self.type_name()? {
            self.take("RECURSIVE");
            if starts_unit && self.is_function_heading() {
                self.take("FUNCTION");
            }
            return self.rest();
        }
        match KEYWORDS.into_iter().find(|keyword| self.take(keyword)) {
            Some("IF") => return self.after_if(),
            Some("ELSEIF") => return self.rest_with_then(),
            Some("DO") => self.after_do(),
            Some("ASSIGN") => {
                self.digits();
                self.take("TO");
            }
            Some("END") => self.skip_kind_of_unit(),
            Some("IMPLICIT") => return self.after_implicit(),
            Some("FORMAT") if !self.is_finished() => {
                self.push_spelt("a format", self.characters.len())
            }
            Some(_) => {}
            None if self.is_finished() => {}
            None => return self.unknown(),
        }
        self.rest()
    }

    /// A place, `=`, and no comma outside brackets, which would make it the heading of a loop.
    fn is_assignment(&self) -> bool {
        let mut index = self.name_end(self.position);
        if index == self.position {
            return false;
        }
        while let Some(end) = self.group_end(index) {
            index = end;
        }
        if self.at(index) != '=' {
            return false;
        }
        let may_be_loop = self.has_at(self.position, "DO") && index > self.position + "DO".len();
        !(may_be_loop && self.has_outer_comma(index))
    }

    fn has_outer_comma(&self, start: usize) -> bool {
        let mut depth = 0;
        (start..self.characters.len()).any(|index| {
            depth += i32::from(self.at(index) == '(') - i32::from(self.at(index) == ')');
            depth == 0 && self.at(index) == ','
        })
    }

    /// Takes a type with its size, and says whether there is one.
    fn type_name(&mut self) -> Result<bool, Box<plc_frontend::Diagnostic>> {
        if !TYPES.into_iter().any(|keyword| self.take(keyword)) {
            return Ok(false);
        }
        let has_star = self.take("*");
        match self.group_end(self.position) {
            Some(end) => self.up_to(end)?,
            None if has_star => self.digits(),
            None => {}
        }
        Ok(true)
    }

    /// `REAL FUNCTION A(10)` declares an array, since a dummy argument is no number.
    fn is_function_heading(&self) -> bool {
        let name = self.position + "FUNCTION".len();
        let bracket = (name..self.characters.len()).find(|&index| self.at(index) == '(');
        self.has_at(self.position, "FUNCTION")
            && self.name_end(name) > name
            && bracket.is_none_or(|bracket| !self.at(bracket + 1).is_ascii_digit())
    }

    fn after_if(&mut self) -> Scanned {
        let Some(end) = self.group_end(self.position) else {
            return self.rest_with_then();
        };
        self.up_to(end)?;
        let is_labels = self.at(end).is_ascii_digit();
        let is_nested =
            self.has_at(end, "IF(") && !self.is_assignment() && self.is_second_nesting();
        if is_labels || is_nested || self.ends_in_then(end) || !self.at(end).is_ascii_alphabetic() {
            return self.rest_with_then();
        }
        self.statement(false)
    }

    /// A logical `IF` may hold an arithmetic one, but nothing deeper.
    fn is_second_nesting(&self) -> bool {
        (1..self.tokens.list.len()).any(|index| self.tokens.spelling(index) == "IF")
    }

    fn ends_in_then(&self, start: usize) -> bool {
        let length = self.characters.len();
        length >= start + "THEN".len()
            && self.has_at(length - "THEN".len(), "THEN")
            && !self.is_assignment()
    }

    /// Also for a broken condition, so that the statement still opens its block.
    fn rest_with_then(&mut self) -> Scanned {
        if self.ends_in_then(self.position) {
            let whole = self.characters;
            self.characters = &whole[..whole.len() - "THEN".len()];
            let scanned = self.rest();
            self.characters = whole;
            scanned?;
            self.take("THEN");
        }
        self.rest()
    }

    fn after_do(&mut self) {
        self.digits();
        self.take(",");
        if self.has_at(self.position, "WHILE(") {
            self.take("WHILE");
        }
    }

    fn skip_kind_of_unit(&mut self) {
        let kinds = ["PROGRAM", "SUBROUTINE", "FUNCTION", "BLOCKDATA"];
        if let Some(kind) = kinds
            .into_iter()
            .find(|kind| self.has_at(self.position, kind))
        {
            self.position += kind.len();
        }
    }

    fn after_implicit(&mut self) -> Scanned {
        self.take("NONE");
        while self.type_name()? {
            if let Some(end) = self.group_end(self.position) {
                self.up_to(end)?;
            }
            self.take(",");
        }
        self.rest()
    }

    fn unknown(&mut self) -> Scanned {
        let start = self.position;
        if let Some((word, features)) = REFUSED
            .into_iter()
            .find(|(word, _)| self.has_at(start, word))
        {
            return Err(unsupported(features, self.span(word.len())).into());
        }
        let word_end = self.name_end(start);
        let has_equals = (start..self.characters.len()).any(|index| self.at(index) == '=');
        let word: String = (start..word_end).map(|index| self.at(index)).collect();
        // A broken assignment gets the parser's own error.
        if word.is_empty() || (has_equals && !self.at(word_end).is_ascii_alphanumeric()) {
            return self.rest();
        }
        let keywords = TYPES.into_iter().chain(KEYWORDS);
        Err(mistakes::unknown_statement(&word, keywords, self.span(word.len())).into())
    }
}
