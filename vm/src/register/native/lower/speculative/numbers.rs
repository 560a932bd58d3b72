//! EWVM's arithmetic. Its numbers are doubles, but most are integers, and are speculated to be.
//!
//! ```text
//! add   =>   iadd, and deoptimise if the sum is beyond 2^52
//! ```
//!
//! Within that, integers give exactly what doubles would, except that they have no -0. So a product or a
//! remainder that would be -0 deoptimises too. Once refuted, an operation works on doubles, as the
//! interpreter does.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::Lowering;
use super::super::cells::{Cached, EXACT, Form};
use super::super::ranges::{Ideal, Range};
use super::{Speculation, Speculative};
use crate::ewvm::MAX_EXACT;
use crate::register::op::Term::{self, Register};
use crate::register::op::{Binary, Op, Reg, Unary};

/// Up to this divisor, `fdiv` and `ftoi` together truncate.
const PLAIN_DIVISOR: i64 = 1_000_000;

/// The product of two such numbers is exact.
const SMALL_FACTORS: Range = Range::new(0, (1 << 26) - 1);

impl Lowering<'_, Speculative<'_>> {
    fn set_integer(&mut self, register: Reg, value: Value, range: Range) {
        self.put(
            self.register(register),
            Cached::new(value, Form::Integer).within(range),
        );
    }

    pub(super) fn on_reals(&mut self, op: Op, left: Value, right: Value) -> Value {
        match op {
            Op::AnyFAdd(_) | Op::AnyAdd(_) | Op::AnyAddImm(_) => {
                self.cursor.ins().fadd(left, right)
            }
            Op::AnyFSub(_) | Op::AnySub(_) => self.cursor.ins().fsub(left, right),
            Op::AnyFMul(_) | Op::AnyMul(_) => self.cursor.ins().fmul(left, right),
            _ => self.cursor.ins().fdiv(left, right),
        }
    }

    fn is_natural(&mut self, value: Value) -> Value {
        self.cursor
            .ins()
            .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, value, 0)
    }

    /// `add`, `sub` or `mul`.
    pub(super) fn arithmetic(&mut self, op: Op, dst: Reg, left: Reg, right: Term) {
        let Some(speculation) = self.speculates_integers() else {
            return self.arithmetic_on_doubles(op, dst, left, right);
        };
        let left = self.integer(Register(left));
        let right = self.integer(right);
        let (result, ideal) = match op {
            Op::AnyMul(_) => self.product(left, right, speculation),
            Op::AnySub(_) => (
                self.cursor.ins().isub(left.value, right.value),
                Ideal::of(left.range, right.range, |a, b| a - b),
            ),
            _ => (
                self.cursor.ins().iadd(left.value, right.value),
                Ideal::of(left.range, right.range, |a, b| a + b),
            ),
        };
        let range = ideal.clamped(Range::ANY);
        let may_be_below = range.low < EXACT.low;
        let may_be_above = range.high > EXACT.high;
        let fits = match (may_be_below, may_be_above) {
            (false, false) => None,
            (false, true) => Some(self.cursor.ins().icmp_imm_s(
                IntCC::SignedLessThanOrEqual,
                result,
                EXACT.high,
            )),
            (true, false) => Some(self.cursor.ins().icmp_imm_s(
                IntCC::SignedGreaterThanOrEqual,
                result,
                EXACT.low,
            )),
            (true, true) => Some(self.is_within(result, EXACT)),
        };
        if let Some(fits) = fits {
            self.deoptimise_unless(fits, Some(speculation));
        }
        self.set_integer(dst, result, ideal.clamped(EXACT));
    }

    fn arithmetic_on_doubles(&mut self, op: Op, dst: Reg, left: Reg, right: Term) {
        let left = self.whole_number(Register(left));
        let right = self.whole_number(right);
        let result = self.on_reals(op, left, right);
        let most = self.cursor.ins().f64const(MAX_EXACT as f64);
        let size = self.cursor.ins().fabs(result);
        let is_exact = self.cursor.ins().fcmp(FloatCC::LessThanOrEqual, size, most);
        self.deoptimise_unless(is_exact, None);
        self.set(dst, result);
    }

    fn product(
        &mut self,
        mut left: Cached,
        mut right: Cached,
        speculation: Speculation,
    ) -> (Value, Ideal) {
        // One guard on both factors is cheaper than those on an overflow and on a lost sign.
        let has_constant = left.known().is_some() || right.known().is_some();
        let are_small = left.range.is_within(SMALL_FACTORS) && right.range.is_within(SMALL_FACTORS);
        if !has_constant
            && !are_small
            && let Some(natural) = self.speculate(Speculation::Natural(self.pc()))
        {
            let both = self.cursor.ins().bor(left.value, right.value);
            let are_small = self.is_within(both, SMALL_FACTORS);
            self.deoptimise_unless(are_small, Some(natural));
            for factor in [&mut left, &mut right] {
                factor.range = Range::new(0, factor.range.high.clamp(0, SMALL_FACTORS.high));
            }
        }
        let ideal = Ideal::of(left.range, right.range, |a, b| a * b);
        let product = if ideal.fits(Range::ANY) {
            self.cursor.ins().imul(left.value, right.value)
        } else {
            let (product, overflows) = self.cursor.ins().smul_overflow(left.value, right.value);
            let fits = self.cursor.ins().icmp_imm_s(IntCC::Equal, overflows, 0);
            self.deoptimise_unless(fits, Some(speculation));
            product
        };
        // Zero times a negative number is -0, which no integer stands for.
        let can_lose_sign =
            |one: Cached, other: Cached| one.range.low < 0 && other.range.contains(0);
        if can_lose_sign(left, right) || can_lose_sign(right, left) {
            let signs = self.cursor.ins().bor(left.value, right.value);
            let are_natural = self.is_natural(signs);
            self.unless(are_natural, |this| {
                this.deoptimise_unless(product, Some(speculation))
            });
        }
        (product, ideal)
    }

    /// Whether this `fdiv` is by a small constant, with an `ftoi` next that nothing can come between.
    pub(super) fn truncates(&mut self, on: Binary) -> bool {
        let divisor = self.term(Register(on.right));
        matches!(self.task.code.ops[self.op + 1], Op::AnyFToI(next) if next.src == on.dst)
            && self.task.code.exits[self.op + 1].top - 1 == on.dst
            && self.task.code.exits[self.op + 1].pc == self.pc() + 1
            && !self.task.code.starts_version(self.op as u32 + 1)
            && self.speculates_integers().is_some()
            && divisor.form == Form::Integer
            && divisor
                .known()
                .is_some_and(|divisor| (1..=PLAIN_DIVISOR).contains(&divisor))
    }

    pub(super) fn division(&mut self, op: Op, on: Binary) {
        let speculation = self.speculates_integers();
        let original = self.term(Register(on.left));
        let mut left = self.integer(Register(on.left));
        let right = self.integer(Register(on.right));
        if right.range.low <= 0 {
            self.deoptimise_unless(right.value, None);
        }
        if left.range.low < 0
            && let Some(natural) = self.speculate(Speculation::Natural(self.pc()))
        {
            let is_natural = self.is_natural(left.value);
            self.deoptimise_unless(is_natural, Some(natural));
            left.range = Range::new(0, left.range.high.max(0));
        }
        let is_natural = left.range.low >= 0 && right.range.low >= 0;
        let most = left.range.low.abs().max(left.range.high);
        let (mut result, size) = match op {
            Op::AnyMod(_) if is_natural => (
                self.cursor.ins().urem(left.value, right.value),
                right.range.high - 1,
            ),
            Op::AnyMod(_) => (
                self.cursor.ins().srem(left.value, right.value),
                right.range.low.abs().max(right.range.high) - 1,
            ),
            _ if is_natural => (
                self.cursor.ins().udiv(left.value, right.value),
                most / right.range.low.max(1),
            ),
            _ => (self.cursor.ins().sdiv(left.value, right.value), most),
        };
        let mut range = Range::new(
            if is_natural { 0 } else { -size.max(0) },
            size.clamp(0, EXACT.high),
        );
        match op {
            Op::AnyDiv(_) if size > i32::MAX.into() => {
                let low_half = self.cursor.ins().ireduce(I32, result);
                result = self.cursor.ins().sextend(I64, low_half);
                range = Range::new(i32::MIN.into(), i32::MAX.into());
            }
            Op::AnyDiv(_) => {}
            _ if speculation.is_none() => {
                let real = self.cursor.ins().fcvt_from_sint(F64, result);
                let sign = self.as_real(original);
                let signed = self.cursor.ins().fcopysign(real, sign);
                return self.set(on.dst, signed);
            }
            // What is left of a negative number is never 0, but -0.
            _ if left.range.low < 0 => {
                let is_natural = self.is_natural(left.value);
                self.unless(is_natural, |this| {
                    this.deoptimise_unless(result, speculation)
                });
            }
            _ => {}
        }
        self.set_integer(on.dst, result, range);
    }

    pub(super) fn truncate(&mut self, Unary { dst, src }: Unary) {
        if self.term(Register(src)).form == Form::Integer {
            return self.copy(self.register(src), self.register(dst));
        }
        // A number whose printed form has an exponent is left to the stepper.
        let real = self.number(Register(src));
        let size = self.cursor.ins().fabs(real);
        let zero = self.real_constant(0);
        let [least, most] = [1e-6, 1e21].map(|bound| self.cursor.ins().f64const(bound));
        let is_zero = self.cursor.ins().fcmp(FloatCC::Equal, size, zero);
        let is_large = self
            .cursor
            .ins()
            .fcmp(FloatCC::GreaterThanOrEqual, size, least);
        let is_plain = self.cursor.ins().bor(is_zero, is_large);
        let is_small = self.cursor.ins().fcmp(FloatCC::LessThan, size, most);
        self.deoptimise_unless(is_plain, None);
        self.deoptimise_unless(is_small, None);
        let unsigned = self.cursor.ins().fadd(real, zero);
        let whole = self.cursor.ins().trunc(unsigned);
        self.set(dst, whole);
    }

    pub(super) fn check_range(&mut self, dst: Reg, src: Reg, low: f64, high: f64) {
        let cached = self.term(Register(src));
        let is_speculated = cached.form == Form::Bits && self.speculates_integers().is_some();
        if !(cached.form == Form::Integer || is_speculated) || (low + high).is_nan() {
            let real = self.as_real(cached);
            for (condition, bound) in [
                (FloatCC::GreaterThanOrEqual, low),
                (FloatCC::LessThanOrEqual, high),
            ] {
                let bound = self.cursor.ins().f64const(bound);
                let is_inside = self.cursor.ins().fcmp(condition, real, bound);
                self.deoptimise_unless(is_inside, None);
            }
            return self.set(dst, real);
        }
        let mut cached = self.integer(Register(src));
        let range = cached
            .range
            .intersection(Range::new(low as i64, high as i64));
        if range != cached.range {
            let is_inside = self.is_within(cached.value, range);
            self.deoptimise_unless(is_inside, None);
            cached.range = cached.range.restricted(range);
            self.cache(self.register(src), cached);
        }
        self.put(self.register(dst), cached);
    }
}
