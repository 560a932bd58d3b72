//! A short run of EWVM instructions that stands in the IR as one expression.
//!
//! ```text
//! asm<int>("pushi 8 mod pushi 8 add pushi 8 mod", n)      the remainder of n / 8, never negative
//! ```
//!
//! The operands are pushed first, and the snippet must leave just its result. It has no jumps and
//! touches no variable, so `verify` can follow it on a stack of types.

mod text;
mod verify;

use plc_middle::{Assembly, Builder, ExprId, Kind, Operands, TypeId};
use plc_vm::ewvm::{Counted, Plain};

pub(crate) use text::assemble;

#[derive(Debug)]
pub(crate) struct Snippet(pub(crate) Vec<Step>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Plain(Plain),
    Counted(Counted, i64),
    Int(i64),
    Text(String),
    Check(Check),
    /// No instruction: the lowest value stays on the stack, under the result, for a later snippet.
    Keep,
    /// No instruction: the value that an earlier snippet has kept lies under the operands.
    Kept,
}

/// What a check guards against. That gives its bounds, and the message if it fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Check {
    /// An integer beyond ±2^53.
    Exact,
    /// A real that single precision cannot hold.
    Single,
    /// The length of a line of input that EWVM may have cut.
    WholeLine,
    /// The number of a word of byte memory that has a fraction, or is outside these.
    Word { first: i64, last: i64 },
}

impl Snippet {
    pub(crate) fn of(kind: &Kind) -> Option<&Self> {
        match kind {
            Kind::Assembly(assembly) => assembly.downcast(),
            _ => None,
        }
    }

    pub(crate) fn reads_input(&self) -> bool {
        self.0.contains(&Step::Plain(Plain::Read))
    }
}

/// The expression that runs these steps on the operands.
pub(crate) fn snippet(
    builder: &mut Builder<'_>,
    steps: impl Into<Vec<Step>>,
    operands: impl Operands,
    result: TypeId,
) -> ExprId {
    let assembly = Assembly::new(Snippet(steps.into()));
    builder.node(Kind::Assembly(assembly), operands, result)
}

/// Short names for steps, so that a list of them reads like the assembly that it becomes.
pub(crate) mod steps {
    pub(crate) use super::Step::{Int, Keep, Kept};
    use super::{Check, Counted, Plain, Step};

    pub(crate) const ADD: Step = Step::Plain(Plain::Add);
    pub(crate) const SUB: Step = Step::Plain(Plain::Sub);
    pub(crate) const MOD: Step = Step::Plain(Plain::Mod);
    pub(crate) const INF: Step = Step::Plain(Plain::Inf);
    pub(crate) const FADD: Step = Step::Plain(Plain::FAdd);
    pub(crate) const FSUB: Step = Step::Plain(Plain::FSub);
    pub(crate) const FMUL: Step = Step::Plain(Plain::FMul);
    pub(crate) const FDIV: Step = Step::Plain(Plain::FDiv);
    pub(crate) const ATOI: Step = Step::Plain(Plain::AToI);
    pub(crate) const ATOF: Step = Step::Plain(Plain::AToF);
    pub(crate) const CONCAT: Step = Step::Plain(Plain::Concat);
    pub(crate) const STRLEN: Step = Step::Plain(Plain::StrLen);
    pub(crate) const STOREN: Step = Step::Plain(Plain::StoreN);
    pub(crate) const PUSHSP: Step = Step::Plain(Plain::PushSp);
    pub(crate) const SWAP: Step = Step::Plain(Plain::Swap);
    pub(crate) const READ: Step = Step::Plain(Plain::Read);
    pub(crate) const WRITECHR: Step = Step::Plain(Plain::WriteChr);
    pub(crate) const DUP: Step = Step::Counted(Counted::Dup, 1);
    pub(crate) const POP: Step = Step::Counted(Counted::Pop, 1);
    pub(crate) const COPY_TWO: Step = Step::Counted(Counted::Copy, 2);
    pub(crate) const POP_TWO: Step = Step::Counted(Counted::Pop, 2);
    pub(crate) const CHECK_EXACT: Step = Step::Check(Check::Exact);
    pub(crate) const CHECK_SINGLE: Step = Step::Check(Check::Single);
    pub(crate) const CHECK_WHOLE_LINE: Step = Step::Check(Check::WholeLine);

    pub(crate) const fn alloc(cells: i64) -> Step {
        Step::Counted(Counted::Alloc, cells)
    }

    pub(crate) const fn load(cell: i64) -> Step {
        Step::Counted(Counted::Load, cell)
    }

    pub(crate) const fn store(cell: i64) -> Step {
        Step::Counted(Counted::Store, cell)
    }
}
