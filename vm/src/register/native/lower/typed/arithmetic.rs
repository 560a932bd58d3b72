//! Arithmetic on typed integers and reals.
//!
//! ```text
//! a + b   =>   sum, overflows = sadd_overflow a, b;  fault if overflows
//! ```
//!
//! The test is left out where the operands' ranges show that the result fits. The processor itself must never
//! fault, since nothing could catch that, so a division tests its operands first.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Form};
use super::super::ranges::{Ideal, Range};
use super::super::refine;
use super::Typed;
use crate::register::op::Term::{self, Register};
use crate::register::op::{Op, Reg};

impl Lowering<'_, Typed<'_>> {
    pub(super) fn bounded(&mut self, operand: Term) -> (Value, Range) {
        let cached = self.term(operand);
        (self.as_bits(cached), cached.range_as(Form::Bits))
    }

    /// The value of a register, which fails unless it is within the bounds.
    pub(super) fn checked(&mut self, register: Reg, bounds: Range) -> (Value, Range) {
        let (value, range) = self.bounded(Register(register));
        if bounds.is_empty() || !range.is_within(bounds) {
            let is_inside = self.is_within(value, bounds);
            let branch = self.fault_unless(is_inside);
            self.notes
                .checks
                .insert(branch, refine::Check::Within(value, bounds));
            self.restrict(register, bounds);
        }
        (value, range.restricted(bounds))
    }

    pub(super) fn on_integers(&mut self, op: Op, dst: Reg, left: Reg, right: Term) {
        use Op::*;
        // With a constant, the other operand tells whether the result fits, and Cranelift can simplify it.
        let (left, left_range) =
            self.checked(left, fitting_operands(op, right).unwrap_or(Range::ANY));
        let (right, right_range) = self.bounded(right);
        let is_natural = left_range.low >= 0 && right_range.low > 0;
        let ideal = ideal_result(op, left_range, right_range);
        let fits = ideal.fits(Range::ANY);
        let range = ideal.clamped(Range::ANY);
        let (result, overflows) = match op {
            // With one operand's sign known, a comparison finds the overflow, and is fused with its branch.
            Add(_) | AddImm(_) if !fits && (right_range.low >= 0 || right_range.high <= 0) => {
                let sum = self.cursor.ins().iadd(left, right);
                let wrong_way = match right_range.low {
                    0.. => IntCC::SignedLessThan,
                    _ => IntCC::SignedGreaterThan,
                };
                (sum, self.cursor.ins().icmp(wrong_way, sum, left))
            }
            Add(_) | AddImm(_) if !fits => self.cursor.ins().sadd_overflow(left, right),
            Sub(_) if !fits => self.cursor.ins().ssub_overflow(left, right),
            Mul(_) | MulImm(_) if !fits => self.cursor.ins().smul_overflow(left, right),
            _ => {
                let result = self.unchecked(op, left, right, is_natural);
                // A result that may have wrapped can be anything.
                let range = if fits { range } else { Range::ANY };
                return self.put(self.register(dst), Cached::bits(result).within(range));
            }
        };
        let is_exact = self.cursor.ins().icmp_imm_s(IntCC::Equal, overflows, 0);
        let branch = self.fault_unless(is_exact);
        let is_product = matches!(op, Mul(_) | MulImm(_));
        self.notes.checks.insert(
            branch,
            refine::Check::Fits {
                operands: [left, right],
                result,
                is_product,
            },
        );
        self.put(self.register(dst), Cached::bits(result).within(range));
    }

    fn unchecked(&mut self, op: Op, left: Value, right: Value, is_natural: bool) -> Value {
        use Op::*;
        let ins = self.cursor.ins();
        match op {
            Add(_) | AddImm(_) | WAdd(_) | WAddImm(_) => ins.iadd(left, right),
            Sub(_) | WSub(_) => ins.isub(left, right),
            Mul(_) | MulImm(_) | WMul(_) | WMulImm(_) => ins.imul(left, right),
            BitAnd(_) | BitAndImm(_) => ins.band(left, right),
            BitOr(_) => ins.bor(left, right),
            BitXor(_) => ins.bxor(left, right),
            Shl(_) => ins.ishl(left, right),
            Shr(_) => ins.ushr(left, right),
            Sar(_) | SarImm(_) => ins.sshr(left, right),
            Div(_) | FloorDiv(_) | DivImm(_) | DivPower(_) if is_natural => ins.udiv(left, right),
            _ if is_natural => ins.urem(left, right),
            DivImm(_) | DivPower(_) => ins.sdiv(left, right),
            ModImm(_) | ModPower(_) => ins.srem(left, right),
            _ => self.divide(op, left, right),
        }
    }

    /// The processor faults on a zero divisor and on a quotient that overflows, so those never reach it.
    fn divide(&mut self, op: Op, left: Value, right: Value) -> Value {
        let wants_quotient = matches!(op, Op::Div(_) | Op::FloorDiv(_));
        if !matches!(op, Op::FloorModImm(_)) {
            self.fault_unless(right);
        }
        if wants_quotient {
            let not_least = self.cursor.ins().bxor_imm_s(left, i64::MIN);
            let not_minus_one = self.cursor.ins().bnot(right);
            let fits = self.cursor.ins().bor(not_least, not_minus_one);
            self.fault_unless(fits);
        }
        let truncated = if wants_quotient {
            self.cursor.ins().sdiv(left, right)
        } else {
            self.cursor.ins().srem(left, right)
        };
        if matches!(op, Op::Div(_) | Op::Mod(_)) {
            return truncated;
        }
        let rest = if wants_quotient {
            let whole = self.cursor.ins().imul(truncated, right);
            self.cursor.ins().isub(left, whole)
        } else {
            truncated
        };
        let signs = self.cursor.ins().bxor(rest, right);
        let step = if wants_quotient { self.int(-1) } else { right };
        let signs = self.cursor.ins().select(rest, signs, rest);
        let mask = self.cursor.ins().sshr_imm_s(
            if matches!(op, Op::FloorModImm(_)) {
                rest
            } else {
                signs
            },
            63,
        );
        let correction = self.cursor.ins().band(mask, step);
        self.cursor.ins().iadd(truncated, correction)
    }

    pub(super) fn on_reals(&mut self, op: Op, left: Value, right: Value) -> Value {
        if let Op::FQuot(_) = op {
            let zero = self.real_constant(0);
            let divides = self.cursor.ins().fcmp(FloatCC::NotEqual, right, zero);
            self.fault_unless(divides);
        }
        match op {
            Op::FAdd(_) | Op::FAddImm(_) => self.cursor.ins().fadd(left, right),
            Op::FSub(_) => self.cursor.ins().fsub(left, right),
            Op::FMul(_) | Op::FMulImm(_) => self.cursor.ins().fmul(left, right),
            _ => self.cursor.ins().fdiv(left, right),
        }
    }
}

fn fitting_operands(op: Op, right: Term) -> Option<Range> {
    let Term::Bits(constant) = right else {
        return None;
    };
    Some(match (op, constant) {
        (Op::AddImm(_), 0..) => Range::new(i64::MIN, i64::MAX - constant),
        (Op::AddImm(_), _) => Range::new(i64::MIN - constant, i64::MAX),
        (Op::MulImm(_), 1..) => Range::new(i64::MIN / constant, i64::MAX / constant),
        _ => return None,
    })
}

fn ideal_result(op: Op, left: Range, right: Range) -> Ideal {
    use Op::*;
    let is_natural = left.low >= 0 && right.low > 0;
    match op {
        Add(_) | AddImm(_) | WAdd(_) | WAddImm(_) => Ideal::of(left, right, |a, b| a + b),
        Sub(_) | WSub(_) => Ideal::of(left, right, |a, b| a - b),
        Mul(_) | MulImm(_) | WMul(_) | WMulImm(_) => Ideal::of(left, right, |a, b| a * b),
        Div(_) | FloorDiv(_) | DivImm(_) | DivPower(_) if is_natural => {
            Ideal::of(left, right, |a, b| a / b)
        }
        Mod(_) | ModImm(_) | ModPower(_) if is_natural => Ideal::new(0, right.high - 1),
        Mod(_) | ModImm(_) | ModPower(_) if right.low > 0 => {
            Ideal::new(-right.high, right.high - 1)
        }
        FloorMod(_) | FloorModImm(_) if right.low > 0 => Ideal::new(0, right.high - 1),
        BitAnd(_) | BitAndImm(_) if right.low >= 0 => Ideal::new(0, right.high),
        SarImm(_) => Ideal::of(left, right, |a, count| a >> (count & 63)),
        _ => Ideal::UNBOUNDED,
    }
}
