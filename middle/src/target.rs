//! All that the passes know of the target. Each field says one thing, and none says which target it is.

use std::ops::RangeInclusive;

use crate::analysis::Range;
use crate::ir::{Constant, Expr};
use crate::op::Op;
use crate::types::TypeId;

#[derive(Clone, Debug)]
pub struct TargetDescription {
    /// The integers that it holds exactly. Beyond them it traps, so nothing may be folded to there.
    pub integers: RangeInclusive<i64>,
    /// Whether a number just outside [`Self::integers`] is still exact, and so compares rightly.
    pub is_exact_one_past: bool,
    /// Whether masks and shifts are instructions, which are cheap and cannot fail.
    pub has_bit_operations: bool,
    /// The same for [`Op::Sqrt`].
    pub has_square_root: bool,
    /// The same for [`Op::RoundToSingle`].
    pub has_single_precision: bool,
    /// Whether [`Op::SmallDiv`] is cheaper than [`Op::Div`].
    pub has_small_division: bool,
    pub costs: Costs,
}

#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// Of an expression, less its operands.
    pub of: fn(&Expr) -> u32,
    /// Of saving a value in a local on its way.
    pub keep: u32,
    /// Of using such a value again.
    pub reuse: u32,
    /// Whether the test and the step of a short loop cost enough to be worth a copy of each round.
    pub unrolling_pays: bool,
    /// Whether a small array or record is copied sooner part by part than whole.
    pub copying_by_parts_pays: bool,
    /// Whether a variable is so much quicker than memory that a small record is worth more code to take apart.
    pub has_registers: bool,
    /// The number of expressions up to which a module may grow by copies of its code.
    pub room: usize,
}

/// How far a module has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// Any operation may be used.
    #[default]
    Portable,
    /// The backend has rewritten what its target lacks, and has chosen a form for each string. So no
    /// pass may bring in another kind of operation, or make a string.
    Legalised,
}

impl TargetDescription {
    pub(crate) fn range(&self) -> Range {
        Range::new(*self.integers.start(), *self.integers.end())
    }

    /// None if the operation would trap here, or its result cannot be written as a constant.
    pub(crate) fn evaluate(&self, op: Op, operands: &[Constant], stage: Stage) -> Option<Constant> {
        let fits = |constant: &Constant| {
            constant
                .ordinal()
                .is_none_or(|value| self.integers.contains(&value))
        };
        if stage == Stage::Legalised && op.result() == TypeId::STRING {
            return None;
        }
        if !operands.iter().all(fits) {
            return None;
        }
        let result = op.evaluate(operands)?.ok().filter(fits)?;
        // A target that rounds by arithmetic has neither the infinities nor the subnormals of single precision.
        let is_extreme = matches!(result, Constant::Real(x) if !(x as f32).is_normal() && operands != [Constant::Real(0.0)]);
        (op != Op::RoundToSingle || self.has_single_precision || !is_extreme).then_some(result)
    }

    /// Whether the operation can run with any operands, even where the program would not have run it.
    pub(crate) fn is_total(&self, op: Op) -> bool {
        use Op::*;
        match op {
            _ if op.is_checked() => false,
            Add(_) | Sub(_) | Mul(_) | Compare(_) | Not | And | Or | Ordinal | Length => true,
            RealAdd | RealSub | RealMul | RealDiv(_) | Negate | Abs | ToReal => true,
            BitAnd
            | BitOr
            | BitXor
            | ShiftLeft
            | ShiftRight
            | ShiftRightSigned
            | Below
            | Wrap { .. } => self.has_bit_operations,
            Sqrt => self.has_square_root,
            RoundToSingle => self.has_single_precision,
            _ => false,
        }
    }
}
