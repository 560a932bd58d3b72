//! All that the passes know of the target.

use std::ops::RangeInclusive;

use crate::analysis::Range;
use crate::ir::{Constant, Expr};
use crate::op::Op;
use crate::types::TypeId;

#[derive(Clone, Debug)]
pub struct Machine {
    /// The integers that it holds exactly. Beyond them it traps, so nothing may be folded to there.
    pub integers: RangeInclusive<i64>,
    /// Whether the module has been legalised, after which no pass may bring in another kind of operation.
    pub is_legal: bool,
    pub costs: Costs,
}

#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// Of an expression, less its operands.
    pub of: fn(&Expr) -> u32,
    /// Of saving a value in a local on its way, and of using it again.
    pub keep: u32,
    pub reuse: u32,
    pub has_bit_operations: bool,
    /// Whether each instruction costs alike, so that the shape of a loop matters more than its size.
    pub counts_steps: bool,
    /// The number of expressions up to which a module may grow by copies of its code.
    pub room: usize,
}

impl Machine {
    pub(crate) fn range(&self) -> Range {
        Range::new(*self.integers.start(), *self.integers.end())
    }

    /// None if the operation would trap here, or its result cannot be written as a constant.
    pub(crate) fn evaluate(&self, op: Op, operands: &[Constant]) -> Option<Constant> {
        let fits = |constant: &Constant| {
            constant
                .ordinal()
                .is_none_or(|value| self.integers.contains(&value))
        };
        // Legalisation has chosen a form for each string.
        let is_allowed =
            operands.iter().all(fits) && !(self.is_legal && op.result() == TypeId::STRING);
        is_allowed.then(|| op.evaluate(operands)?.ok().filter(fits))?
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
            | Wrap { .. }
            | Sqrt => self.costs.has_bit_operations,
            _ => false,
        }
    }
}
