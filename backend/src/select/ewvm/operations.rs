//! The operations that take EWVM a few instructions at most. Its numbers are all doubles, so an integer
//! is checked wherever it could pass 2^53.

use plc_middle::{ExprId, Mode, Op, TypeId};
use plc_vm::ewvm::{Counted, Instruction, MAX_EXACT, Plain};

use super::Selector;
use crate::debug::Guard;

const EXACT: Instruction = Instruction::Check(-MAX_EXACT as f64, MAX_EXACT as f64);

/// Up to this divisor, a quotient is never so small that `ftoi` reads its exponent form.
const PLAIN_DIVISOR: u64 = 1_000_000;

impl Selector<'_> {
    pub(super) fn operation(&mut self, op: Op, operands: &[ExprId]) {
        self.values(operands);
        let divisor =
            operands.get(1).and_then(|&right| self.body.ordinal(right)).filter(|&divisor| divisor != 0);
        if op.is_checked()
            && divisor.is_none()
            && (op == Op::RealDiv(Mode::Checked) || (self.catches && matches!(op, Op::Div(_) | Op::Rem(_))))
        {
            self.check_divisor();
        }
        match op {
            Op::Add(mode) => self.arithmetic(Plain::Add, mode),
            Op::Sub(mode) => self.arithmetic(Plain::Sub, mode),
            Op::Mul(mode) => self.arithmetic(Plain::Mul, mode),
            Op::SmallDiv => self.guarded(Instruction::Plain(Plain::Div), Guard::Division),
            Op::Div(_) if divisor.is_some_and(|divisor| divisor.unsigned_abs() <= PLAIN_DIVISOR) => {
                self.plain(&[Plain::FDiv, Plain::FToI])
            }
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
                self.guarded(Instruction::Check(exact(low), exact(high)), Guard::Range { low, high });
            }
            Op::Trunc(mode) => {
                if mode != Mode::Exact {
                    self.guarded(EXACT, Guard::Conversion);
                }
                // `ftoi` of 1e-7 is 1, so a value below 1 is first multiplied by 0.
                self.snippet(&"dup 1 dup 1 fmul pushi 1 fsupeq fmul ftoi".into());
            }
            Op::CharAt { first } => {
                if first != 0 {
                    self.integer(first);
                    self.plain(&[Plain::Sub]);
                }
                self.guarded(Instruction::Plain(Plain::CharAt), Guard::TextIndex { first });
            }
            Op::Write => self.plain(&[match self.body[operands[0]].ty {
                TypeId::INT => Plain::WriteI,
                TypeId::REAL => Plain::WriteF,
                _ => Plain::WriteS,
            }]),
            _ => self.plain(plain_for(op)),
        }
    }

    fn arithmetic(&mut self, instruction: Plain, mode: Mode) {
        self.plain(&[instruction]);
        if mode == Mode::Checked || (mode == Mode::Wrapping && !self.dialect.unchecked) {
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
