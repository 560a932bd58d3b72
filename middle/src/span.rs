//! A place in the source.

use std::ops::Range;

/// A range of bytes in the decoded text of a program. Each of its files has a stretch of offsets to
/// itself, so a span names its file too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// For code that nobody wrote, such as the run-time library.
    pub const NONE: Self = Self {
        start: u32::MAX,
        end: u32::MAX,
    };

    pub fn new(range: Range<usize>) -> Self {
        Self {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// For a parser, which may give a node with no tokens a start that is past its end.
    pub fn between(start: u32, end: u32) -> Self {
        Self {
            start: start.min(end),
            end,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this one to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end.max(self.start),
        }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self {
            start: self.end,
            end: self.end,
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn is_none(self) -> bool {
        self == Self::NONE
    }
}

impl Default for Span {
    fn default() -> Self {
        Self::NONE
    }
}
