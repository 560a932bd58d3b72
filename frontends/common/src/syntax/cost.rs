//! How unlikely it is that somebody made the slip that an edit undoes.
//!
//! The costs matter only by their order, and choose among edits that all let the parser go on.
//! `tests/plc/mutants.rs` breaks correct programs at random, and counts how often the choice is right.

use std::ops::Range;

use super::indentation::{Layout, Role, misfit};
use super::{NAME, Syntax, Terminal, Token};
use crate::{Source, closest};

/// A token that is written twice, or out of a habit that the language names.
const OBVIOUS: usize = 0;
const CONFUSION: usize = 1;
/// The language's commonest omission, such as `;`, at the end of a line.
const FORGOTTEN_AT_LINE_END: usize = 1;
const MISSPELT_KEYWORD: usize = 2;
/// The other common omissions cost this, and more the later the language lists them.
const OMISSION: usize = 4;
const FORGOTTEN_IN_LINE: usize = 12;
const STRAY_TOKEN: usize = 16;
const RARE_OMISSION: usize = 22;
const WRONG_TOKEN: usize = 26;
const WRONG_FOR_RARE_TOKEN: usize = 32;
/// For each line whose indentation speaks against the edit.
const MISFIT: usize = 12;

/// An edit up to this cost is taken to be what was meant.
pub(super) const SURE: usize = MISSPELT_KEYWORD;
/// And one up to this to be on the right line.
pub(super) const COMMON: usize = 7;

/// Puts `inserted` in the place of the tokens from `start` up to `end`.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) inserted: Vec<Terminal>,
}

impl Change {
    pub(super) fn new(start: usize, dropped: usize, inserted: Vec<Terminal>) -> Self {
        Self {
            start,
            end: start + dropped,
            inserted,
        }
    }
}

pub(super) struct Costs<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) source: &'a Source,
    pub(super) tokens: &'a [Token],
    pub(super) layout: &'a [Layout],
}

impl Costs<'_> {
    pub(super) fn of(&self, change: &Change) -> usize {
        match change.inserted.first() {
            None => self.of_deletion(change),
            Some(&inserted) if change.end > change.start => {
                self.of_replacement(change.start, inserted)
            }
            Some(&inserted) => self.of_insertion(change.start, inserted),
        }
    }

    fn of_deletion(&self, change: &Change) -> usize {
        let is_habit = self
            .syntax
            .intruders
            .contains(&(self.spelling(change.start), self.spelling(change.end)));
        if is_habit || self.is_repeated(change.start) {
            OBVIOUS
        } else {
            STRAY_TOKEN
        }
    }

    fn of_replacement(&self, position: usize, inserted: Terminal) -> usize {
        let found = self.spelling(position);
        let wanted = self.syntax.tables.spelling(inserted);
        if self.syntax.confusions.contains(&(found, wanted)) {
            CONFUSION
        } else if found == NAME && closest(self.text(position), [wanted]).is_some() {
            MISSPELT_KEYWORD
        } else {
            self.rank(inserted)
                .map_or(WRONG_FOR_RARE_TOKEN, |rank| WRONG_TOKEN + rank / 4)
        }
    }

    fn of_insertion(&self, position: usize, inserted: Terminal) -> usize {
        let is_between_lines = self
            .layout
            .get(position)
            .is_none_or(|token| token.starts_line);
        match self.rank(inserted) {
            _ if self.syntax.role(inserted) == Role::Closes && self.is_remnant(position) => OBVIOUS,
            Some(0) if is_between_lines => FORGOTTEN_AT_LINE_END,
            Some(0) => FORGOTTEN_IN_LINE,
            Some(rank) => OMISSION + rank / 2,
            None => RARE_OMISSION,
        }
    }

    /// Whether a token is a `;` that starts a line, which is what is left of `end;`.
    fn is_remnant(&self, position: usize) -> bool {
        matches!(self.spelling(position), ";" | ".") && self.layout[position].starts_line
    }

    /// Its place among the language's common omissions.
    fn rank(&self, terminal: Terminal) -> Option<usize> {
        let spelling = self.syntax.tables.spelling(terminal);
        self.syntax
            .omissions
            .iter()
            .position(|&omission| omission == spelling)
    }

    pub(super) fn is_repeated(&self, position: usize) -> bool {
        position > 0 && self.text(position - 1) == self.text(position)
    }

    pub(super) fn moves_block(&self, change: &Change) -> bool {
        let inserted = change
            .inserted
            .iter()
            .map(|&terminal| self.syntax.role(terminal));
        let dropped = self.layout[change.start..change.end]
            .iter()
            .map(|token| token.role);
        inserted.chain(dropped).any(|role| role != Role::Other)
    }

    /// For how badly the blocks of a region agree with its indentation, once it is changed.
    pub(super) fn of_indentation(&self, change: &Change, region: Range<usize>) -> usize {
        let before = &self.layout[region.start..change.start];
        let mut after = self.layout[change.end..region.end.max(change.end)].to_vec();
        // What is inserted is taken to stand where this token does.
        let neighbour = if change.end > change.start {
            Some(self.layout[change.start])
        } else if self.is_remnant(change.end)
            && let Some(next) = after.first_mut()
        {
            Some(std::mem::replace(
                next,
                Layout {
                    starts_line: false,
                    ..*next
                },
            ))
        } else {
            let previous = self.layout[..change.start].last();
            previous.map(|&previous| Layout {
                starts_line: false,
                ..previous
            })
        };
        let inserted = change.inserted.iter().filter_map(|&terminal| {
            Some(Layout {
                role: self.syntax.role(terminal),
                ..neighbour?
            })
        });
        MISFIT * misfit(before.iter().copied().chain(inserted).chain(after))
    }

    fn spelling(&self, position: usize) -> &'static str {
        self.tokens
            .get(position)
            .map_or("", |token| self.syntax.tables.spelling(token.terminal))
    }

    fn text(&self, position: usize) -> &str {
        self.source.slice(self.tokens[position].span)
    }
}
