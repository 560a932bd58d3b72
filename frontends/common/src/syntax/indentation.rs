//! Measures how badly the blocks of some tokens agree with their indentation.

use super::{Syntax, Token};
use crate::Source;

/// What indentation needs to know of a token.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) role: Role,
    /// That of its line.
    pub(super) indent: u32,
    pub(super) starts_line: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Opens,
    Closes,
    Other,
}

impl Syntax {
    pub(super) fn role(&self, terminal: super::Terminal) -> Role {
        let spelling = self.tables.spelling(terminal);
        match self
            .blocks
            .iter()
            .find(|&&(opener, closer)| spelling == opener || spelling == closer)
        {
            Some(&(opener, _)) if opener == spelling => Role::Opens,
            Some(_) => Role::Closes,
            None => Role::Other,
        }
    }

    pub(super) fn lay_out(&self, source: &Source, tokens: &[Token]) -> Vec<Layout> {
        let mut line = 0;
        let mut indent = 0;
        let layout = |token: &Token| {
            let own = source.line_number(token.span.start);
            let starts_line = std::mem::replace(&mut line, own) != own;
            if starts_line {
                let blanks = source
                    .slice(source.line_span(own))
                    .bytes()
                    .take_while(u8::is_ascii_whitespace);
                indent = blanks.map(|blank| if blank == b'\t' { 4 } else { 1 }).sum();
            }
            Layout {
                role: self.role(token.terminal),
                indent,
                starts_line,
            }
        };
        tokens.iter().map(layout).collect()
    }
}

/// Counts the lines that close a block but are not indented like its start, and those inside one that are
/// indented no further.
pub(super) fn misfit(tokens: impl Iterator<Item = Layout>) -> usize {
    let mut open = Vec::new();
    let mut misfit = 0;
    for token in tokens {
        let enclosing = if token.role == Role::Closes {
            open.pop()
        } else {
            open.last().copied()
        };
        if let Some(enclosing) = enclosing
            && token.starts_line
        {
            misfit += usize::from(if token.role == Role::Closes {
                token.indent != enclosing
            } else {
                token.indent <= enclosing
            });
        }
        if token.role == Role::Opens {
            open.push(token.indent);
        }
    }
    misfit
}
