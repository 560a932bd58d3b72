//! From the text to the tokens of each statement.
//!
//! Fortran cannot be lexed by regular expressions alone. No word is reserved, and in fixed form blanks
//! mean nothing, so the first letters of a statement do not tell what it is:
//!
//! ```text
//! DO 10 I = 1,5      DO  10  I  =  1  ,  5
//! DO 10 I = 1.5      DO10I  =  1.5
//! ```
//!
//! So there are three steps. `form` tells how the lines are laid out, `lines` joins them into statements,
//! and `statement` looks at a whole statement to find its keywords, with `tokens` for the parts between.

mod form;
mod lines;
mod statement;
mod tokens;

use std::collections::HashMap;

use plc_frontend::syntax::Tokens;
use plc_frontend::{Diagnostics, Source};
use plc_middle::Span;

pub(crate) use self::lines::{RawStatement, statements};
pub(crate) use self::statement::scan;
use crate::syntax::SYNTAX;

/// The terminal that ends every statement.
pub(crate) const END_OF_STATEMENT: &str = "the end of the statement";

/// What each name and literal says, which may differ from its text by blanks, case and line ends.
pub(crate) type Spellings = HashMap<Span, String>;

/// One token to a line.
pub(crate) fn dump(source: &Source) -> String {
    let mut tokens = Tokens::new(&SYNTAX);
    let mut starts_unit = true;
    for statement in statements(source, &mut Diagnostics::default()) {
        if let Some(label) = statement.label {
            tokens.push("an integer", label.span);
        }
        let first = tokens.list.len();
        if scan(&statement, starts_unit, &mut tokens, &mut Spellings::new()).is_ok() {
            tokens.list.pop();
        }
        starts_unit = tokens.spelling(first) == "END";
    }
    tokens.dump(source)
}
