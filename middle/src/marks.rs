//! Debug information for a language whose state is its stacks, which the IR keeps in locals.
//!
//! ```text
//! x @ 1+      $mark = 0      ( )        before `x`
//!             $mark = 1      ( 4120 )   before `@`
//!             t = $x
//!             $mark = 2      ( t )      before `1+`
//! ```
//!
//! A store to one global stands at each place where a debugger may look, and its constant numbers a
//! [`Mark`]. A whole stack is what has been spilled, and then what each open call holds at its last mark.

use crate::ir::{GlobalId, LocalId};
use crate::span::Span;

#[derive(Clone, Debug)]
pub struct Marks {
    pub global: GlobalId,
    pub all: Vec<Mark>,
    pub stacks: Vec<Stack>,
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub name: &'static str,
    /// The array that it spills into, and the count of the values there.
    pub spilled: Option<(GlobalId, GlobalId)>,
    /// Whether each call leaves its way back on it.
    pub has_calls: bool,
}

#[derive(Clone, Debug)]
pub struct Mark {
    /// The word that runs next. None before a call, where the mark only says what the caller holds.
    pub span: Span,
    /// For each stack, from the bottom up.
    pub held: Vec<Vec<Stacked>>,
}

#[derive(Clone, Copy, Debug)]
pub enum Stacked {
    Integer(i64),
    Real(f64),
    Local(LocalId),
    /// A local truth that stands for -1 or 0.
    Flag(LocalId),
}
