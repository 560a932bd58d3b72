//! The operations that take EWVM a few instructions at most. Its numbers are all doubles, so an integer
//! is checked wherever it could pass 2^53.

use plc_middle::{Effects, ExprId, Kind, Mode, Op, TypeId};
use plc_vm::ewvm::{Counted, Instruction, MAX_EXACT, Plain};

use super::Selector;
use crate::debug::Guard;

pub(super) const EXACT: Instruction = Instruction::Check(-MAX_EXACT as f64, MAX_EXACT as f64);

/// Up to this divisor, a quotient is never so small that `ftoi` reads its exponent form.
const PLAIN_DIVISOR: u64 = 1_000_000;

impl Selector<'_> {
    pub(super) fn operation(&mut self, op: Op, operands: &[ExprId]) {
        let divisor = operands
            .get(1)
            .and_then(|&right| self.body.ordinal(right))
            .filter(|&divisor| divisor != 0);
        let has_plain_divisor =
            divisor.is_some_and(|divisor| divisor.unsigned_abs() <= PLAIN_DIVISOR);
        let divides = matches!(op, Op::Div(_) | Op::SmallDiv(_) | Op::Rem(_));
        let tests_divisor = op.is_checked()
            && divisor.is_none()
            && (op == Op::RealDiv(Mode::Checked) || (self.uses.catches && divides));
        match (op, operands) {
            (Op::Concat, &[left, right]) if self.can_swap(left, right) => {
                self.values(&[right, left]);
                return self.plain(&[Plain::Concat]);
            }
            (Op::Div(_), &[left, right])
                if !has_plain_divisor && !tests_divisor && self.is_one_step(right) =>
            {
                self.value(left);
                self.counted(Counted::Dup, 1);
                self.value(right);
                self.plain(&[Plain::Mod]);
                self.guarded(Instruction::Plain(Plain::Sub), Guard::Division);
                self.value(right);
                return self.plain(&[Plain::FDiv]);
            }
            (Op::CharAt { first }, &[text, index]) => return self.character(text, index, first),
            _ => self.values(operands),
        }
        if tests_divisor {
            self.check_divisor();
        }
        match op {
            Op::Add(mode) => self.arithmetic(Plain::Add, mode),
            Op::Sub(mode) => self.arithmetic(Plain::Sub, mode),
            Op::Mul(mode) => self.arithmetic(Plain::Mul, mode),
            Op::SmallDiv(_) => self.guarded(Instruction::Plain(Plain::Div), Guard::Division),
            Op::Div(_) if has_plain_divisor => self.plain(&[Plain::FDiv, Plain::FToI]),
            Op::Div(_) => {
                // `div` wraps to 32 bits, so this takes the remainder away and divides exactly.
                self.plain(&[Plain::Swap]);
                self.counted(Counted::Copy, 2);
                self.plain(&[Plain::Swap, Plain::Mod]);
                self.guarded(Instruction::Plain(Plain::Sub), Guard::Division);
                self.plain(&[Plain::Swap, Plain::FDiv]);
            }
            Op::Rem(mode) => {
                self.plain(&[Plain::Mod]);
                if mode == Mode::Checked && divisor.is_none() {
                    self.guarded(Instruction::Plain(Plain::IToF), Guard::Division);
                }
            }
            Op::Check { low, high } => {
                let exact = |bound: i64| bound.clamp(-MAX_EXACT, MAX_EXACT) as f64;
                self.guarded(
                    Instruction::Check(exact(low), exact(high)),
                    Guard::Range { low, high },
                );
            }
            Op::Trunc(mode) => {
                if mode != Mode::Exact {
                    self.guarded(EXACT, Guard::Conversion);
                }
                // `ftoi` of 1e-7 is 1, so a value below 1 is first multiplied by 0.
                self.counted(Counted::Dup, 1);
                self.counted(Counted::Dup, 1);
                self.plain(&[Plain::FMul]);
                self.integer(1);
                self.plain(&[Plain::FSupEq, Plain::FMul, Plain::FToI]);
            }
            Op::Write => self.plain(&[match self.body[operands[0]].ty {
                TypeId::INT => Plain::WriteI,
                TypeId::REAL => Plain::WriteF,
                _ => Plain::WriteS,
            }]),
            _ => self.plain(plain_for(op)),
        }
    }

    fn can_swap(&self, left: ExprId, right: ExprId) -> bool {
        let is_passive = |one: ExprId, other: ExprId| {
            self.body[one].effects.is_harmless() && !self.body[other].effects.any(Effects::WRITES)
        };
        is_passive(left, right) || is_passive(right, left)
    }

    fn is_one_step(&self, id: ExprId) -> bool {
        match self.body[id].kind {
            Kind::Load => {
                matches!(
                    self.body[self.body[id].operands[0]].kind,
                    Kind::Local(_) | Kind::Global(_)
                )
            }
            ref kind => matches!(kind, Kind::Constant(_)),
        }
    }

    fn character(&mut self, text: ExprId, index: ExprId, first: i64) {
        self.value(text);
        let (index, added) = self.split_constant(index);
        match index {
            Some(index) => {
                self.value(index);
                self.add(added - first);
            }
            None => self.integer(added - first),
        }
        self.guarded(
            Instruction::Plain(Plain::CharAt),
            Guard::TextIndex { first },
        );
    }

    pub(super) fn add(&mut self, constant: i64) {
        if constant != 0 {
            self.integer(constant.abs());
            self.plain(&[if constant < 0 { Plain::Sub } else { Plain::Add }]);
        }
    }

    /// An integer as what the run must compute, and a small constant to be added to that.
    pub(super) fn split_constant(&self, id: ExprId) -> (Option<ExprId>, i64) {
        let small = |id| {
            self.body
                .ordinal(id)
                .filter(|constant| constant.unsigned_abs() < 1 << 20)
        };
        match (&self.body[id].kind, &self.body[id].operands[..]) {
            (Kind::Op(Op::Add(Mode::Exact)), &[left, right]) if let Some(added) = small(right) => {
                (Some(left), added)
            }
            (Kind::Op(Op::Sub(Mode::Exact)), &[left, right]) if let Some(taken) = small(right) => {
                (Some(left), -taken)
            }
            _ => small(id).map_or((Some(id), 0), |constant| (None, constant)),
        }
    }

    fn arithmetic(&mut self, instruction: Plain, mode: Mode) {
        self.plain(&[instruction]);
        if mode != Mode::Exact {
            self.guarded(EXACT, Guard::Overflow);
        }
    }
}

fn plain_for(op: Op) -> &'static [Plain] {
    match op {
        Op::Not => &[Plain::Not],
        Op::And => &[Plain::And],
        Op::Or => &[Plain::Or],
        Op::RealAdd => &[Plain::FAdd],
        Op::RealSub => &[Plain::FSub],
        Op::RealMul => &[Plain::FMul],
        Op::RealDiv(_) => &[Plain::FDiv],
        Op::Sin => &[Plain::FSin],
        Op::Cos => &[Plain::FCos],
        Op::ToReal => &[Plain::IToF],
        Op::Length => &[Plain::StrLen],
        Op::Concat => &[Plain::Swap, Plain::Concat],
        Op::IntToText => &[Plain::StrI],
        Op::RealToText => &[Plain::StrF],
        Op::WriteLine => &[Plain::WriteLn],
        _ => unreachable!("{op:?} is legalised away"),
    }
}
