//! EWVM's arithmetic. Its numbers are doubles, but most are integers, and are guessed to be. Where a guess
//! has turned out wrong, the operation works on doubles as the interpreter does.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::cells::{EXACT, Form, Held};
use super::ranges::{Range, clamped, corners, is_within};
use super::typed::signed;
use super::{Guess, Lowering};
use crate::ewvm::{MAX_EXACT, Plain};
use crate::register::op::{Binary, Branch, Domain, Immediate, Op, Reg, Relation, Unary};

/// Up to this divisor, `fdiv` and `ftoi` together truncate.
const PLAIN_DIVISOR: i64 = 1_000_000;

pub(super) const QUICK_BITS: i64 = 51;
/// The product of two numbers below this is exact.
const SMALL_FACTOR: i64 = 1 << 26;

/// A constant's bits, or else a register.
type Operand = Result<i64, Reg>;

impl Lowering<'_> {
    pub(super) fn tagged_operation(&mut self, op: Op) {
        use Op::*;
        match op {
            AnyAdd(on) | AnySub(on) | AnyMul(on) => {
                self.arithmetic(op, on.dst, on.left, Err(on.right))
            }
            AnyAddImm(Immediate { dst, left, right }) => self.arithmetic(op, dst, left, Ok(right)),
            AnyDiv(on) | AnyMod(on) => self.division(op, on),
            AnyFDiv(on) if self.truncates(on) => self.division(op, on),
            AnyFAdd(on) | AnyFSub(on) | AnyFMul(on) | AnyFDiv(on) => {
                let left = self.number(Err(on.left));
                let right = self.number(Err(on.right));
                let result = self.on_reals(op, left, right);
                self.set(on.dst, result);
            }
            AnyFToI(on) => self.truncate(on),
            AnyCheck {
                dst,
                src,
                low,
                high,
            } => self.check_range(dst, src, low, high),
            Compare(domain, relation, on) => {
                let holds = self.tagged_test(domain, relation, on.left, Err(on.right));
                self.set_truth(on.dst, holds);
            }
            AnyBranchImm(
                relation,
                Branch {
                    left,
                    target,
                    right,
                },
            )
            | AnyBranchEqualImm(
                relation,
                Branch {
                    left,
                    target,
                    right,
                },
            ) => {
                let domain = if let AnyBranchImm(..) = op {
                    Domain::AnyInt
                } else {
                    Domain::Any
                };
                self.branch((domain, relation, left, Ok(right)), target, |_| {});
            }
            BranchOther(
                domain,
                relation,
                Branch {
                    left,
                    target,
                    right,
                },
            ) => {
                self.branch((domain, relation, left, Err(right)), target, |_| {});
            }
            _ => self.tagged_access(op),
        }
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Held {
        operand
            .map(|bits| self.constant(bits as u64))
            .unwrap_or_else(|register| self.get(self.register(register)))
    }

    /// `require` is given the condition on which the value is an `Integer` of `width` bits, at most [`QUICK_BITS`].
    pub(super) fn integer_from(
        &mut self,
        held: Held,
        width: i64,
        require: impl FnOnce(&mut Self, Value),
    ) -> Value {
        // This sum has the number in its low bits, which is quicker than a conversion .
        let real = self.as_real(held);
        let shifter = self.b.ins().f64const((3i64 << 51) as f64);
        let sum = self.b.ins().fadd(real, shifter);
        let bits = self.b.ins().bitcast(I64, MemFlagsData::new(), sum);
        self.verified(bits, width, held, require)
    }

    /// The low `width` bits of `whole`, which are required to be the very number that is held.
    fn verified(
        &mut self,
        whole: Value,
        width: i64,
        held: Held,
        require: impl FnOnce(&mut Self, Value),
    ) -> Value {
        let raised = self.b.ins().ishl_imm_s(whole, 64 - width);
        let whole = self.b.ins().sshr_imm_s(raised, 64 - width);
        let back = self.as_bits(Held::new(whole, Form::Integer));
        let bits = self.as_bits(held);
        let is_same = self.b.ins().icmp(IntCC::Equal, back, bits);
        require(self, is_same);
        whole
    }

    /// Everything but a number is a NaN.
    pub(super) fn number_from(
        &mut self,
        held: Held,
        require: impl FnOnce(&mut Self, Value),
    ) -> Value {
        let real = self.as_real(held);
        if !matches!(held.form, Form::Real | Form::Integer) {
            let is_number = self.b.ins().fcmp(FloatCC::Ordered, real, real);
            require(self, is_number);
        }
        real
    }

    fn number(&mut self, operand: Operand) -> Value {
        let held = self.operand(operand);
        self.number_from(held, |this, is_number| this.guard(is_number, None))
    }

    pub(super) fn guesses_integers(&self) -> Option<Guess> {
        self.trusts(Guess::Integers(self.pc()))
    }

    /// In the form `Integer`. Where that is not guessed, -0 becomes 0.
    pub(super) fn integer(&mut self, operand: Operand) -> Held {
        let held = self.operand(operand);
        let guess = self.guesses_integers();
        if held.form == Form::Integer {
            return held;
        }
        if guess.is_none() {
            let real = self.as_real(held);
            let zero = self.real_constant(0);
            let unsigned = Held::new(self.b.ins().fadd(real, zero), Form::Real);
            let whole = self.b.ins().fcvt_to_sint_sat(I64, unsigned.value);
            return Held::new(
                self.verified(whole, 53, unsigned, |this, is_integer| {
                    this.guard(is_integer, None)
                }),
                Form::Integer,
            );
        }
        let small = self.trusts(Guess::Small(self.pc()));
        let width = if small.is_some() { 32 } else { QUICK_BITS };
        let value = self.integer_from(held, width, |this, is_integer| {
            this.guard(is_integer, small.or(guess))
        });
        let integer = Held {
            is_dirty: held.is_dirty,
            range: (-1 << (width - 1), (1 << (width - 1)) - 1),
            ..Held::new(value, Form::Integer)
        };
        if let (Err(register), Form::Bits | Form::Mixed) = (operand, held.form) {
            self.hold(self.register(register), integer);
        }
        integer
    }

    /// A double with no fraction.
    fn whole_number(&mut self, operand: Operand) -> Value {
        let held = self.operand(operand);
        let real = self.as_real(held);
        if held.form != Form::Integer {
            let whole = self.b.ins().trunc(real);
            let zero = self.real_constant(0);
            let fraction = self.b.ins().fsub(real, whole);
            let is_whole = self.b.ins().fcmp(FloatCC::Equal, fraction, zero);
            self.guard(is_whole, None);
        }
        real
    }

    fn set_integer(&mut self, register: Reg, value: Value, range: Range) {
        self.put(
            self.register(register),
            Held {
                range,
                ..Held::new(value, Form::Integer)
            },
        );
    }

    fn arithmetic(&mut self, op: Op, dst: Reg, left: Reg, right: Operand) {
        let Some(guess) = self.guesses_integers() else {
            let left = self.whole_number(Err(left));
            let right = self.whole_number(right);
            let result = self.on_reals(op, left, right);
            let most = self.b.ins().f64const(MAX_EXACT as f64);
            let size = self.b.ins().fabs(result);
            let is_exact = self.b.ins().fcmp(FloatCC::LessThanOrEqual, size, most);
            self.guard(is_exact, None);
            return self.set(dst, result);
        };
        let mut left = self.integer(Err(left));
        let mut right = self.integer(right);
        let is_product =
            matches!(op, Op::AnyMul(_)) && left.known().is_none() && right.known().is_none();
        let is_small = |factor: Held| is_within(factor.range, (0, SMALL_FACTOR - 1));
        if let Some(natural) = self
            .trusts(Guess::Natural(self.pc()))
            .filter(|_| is_product && !(is_small(left) && is_small(right)))
        {
            let both = self.b.ins().bor(left.value, right.value);
            let are_small = self.is_between(both, 0, SMALL_FACTOR - 1);
            self.guard(are_small, Some(natural));
            for factor in [&mut left, &mut right] {
                factor.range = (0, factor.range.1.clamp(0, SMALL_FACTOR - 1));
            }
        }
        let apply = match op {
            Op::AnyMul(_) => |a, b| a * b,
            Op::AnySub(_) => |a, b| a - b,
            _ => |a, b| a + b,
        };
        let (low, high) = clamped(corners(left.range, right.range, apply), Form::Bits.widest());
        let result = match op {
            Op::AnyMul(_) if low == i64::MIN || high == i64::MAX => {
                let (product, overflows) = self.b.ins().smul_overflow(left.value, right.value);
                let fits = self.b.ins().icmp_imm_s(IntCC::Equal, overflows, 0);
                self.guard(fits, Some(guess));
                product
            }
            Op::AnyMul(_) => self.b.ins().imul(left.value, right.value),
            Op::AnySub(_) => self.b.ins().isub(left.value, right.value),
            _ => self.b.ins().iadd(left.value, right.value),
        };
        let can_lose_sign =
            |one: Held, other: Held| one.range.0 < 0 && other.range.0 <= 0 && other.range.1 >= 0;
        if matches!(op, Op::AnyMul(_)) && (can_lose_sign(left, right) || can_lose_sign(right, left))
        {
            // Zero times a negative number is -0.
            let signs = self.b.ins().bor(left.value, right.value);
            let is_natural = self
                .b
                .ins()
                .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, signs, 0);
            self.unless(is_natural, |this| this.guard(result, Some(guess)));
        }
        let fits = match (low < EXACT.0, high > EXACT.1) {
            (false, false) => None,
            (false, true) => Some(self.b.ins().icmp_imm_s(
                IntCC::SignedLessThanOrEqual,
                result,
                EXACT.1,
            )),
            (true, false) => Some(self.b.ins().icmp_imm_s(
                IntCC::SignedGreaterThanOrEqual,
                result,
                EXACT.0,
            )),
            (true, true) => Some(self.is_between(result, EXACT.0, EXACT.1)),
        };
        if let Some(fits) = fits {
            self.guard(fits, Some(guess));
        }
        self.set_integer(
            dst,
            result,
            (low.clamp(EXACT.0, EXACT.1), high.clamp(EXACT.0, EXACT.1)),
        );
    }

    /// Whether this `fdiv` is by a small constant, with an `ftoi` next that nothing can come between.
    fn truncates(&mut self, on: Binary) -> bool {
        let divisor = self.operand(Err(on.right));
        matches!(self.task.code.ops[self.op + 1], Op::AnyFToI(next) if next.src == on.dst)
            && self.task.code.exits[self.op + 1].top - 1 == on.dst
            && self.task.code.exits[self.op + 1].pc == self.pc() + 1
            && !self.task.code.starts_version(self.op as u32 + 1)
            && self.guesses_integers().is_some()
            && divisor.form == Form::Integer
            && divisor
                .known()
                .is_some_and(|divisor| (1..=PLAIN_DIVISOR).contains(&divisor))
    }

    fn division(&mut self, op: Op, on: Binary) {
        let guess = self.guesses_integers();
        let original = self.operand(Err(on.left));
        let mut left = self.integer(Err(on.left));
        let right = self.integer(Err(on.right));
        if right.range.0 <= 0 {
            self.guard(right.value, None);
        }
        if let Some(natural) = self
            .trusts(Guess::Natural(self.pc()))
            .filter(|_| left.range.0 < 0)
        {
            let is_natural =
                self.b
                    .ins()
                    .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, left.value, 0);
            self.guard(is_natural, Some(natural));
            left.range = (0, left.range.1.max(0));
        }
        let is_natural = left.range.0 >= 0 && right.range.0 >= 0;
        let most = left.range.0.abs().max(left.range.1);
        let (mut result, size) = match op {
            Op::AnyMod(_) if is_natural => (
                self.b.ins().urem(left.value, right.value),
                right.range.1 - 1,
            ),
            Op::AnyMod(_) => (
                self.b.ins().srem(left.value, right.value),
                right.range.0.abs().max(right.range.1) - 1,
            ),
            _ if is_natural => (
                self.b.ins().udiv(left.value, right.value),
                most / right.range.0.max(1),
            ),
            _ => (self.b.ins().sdiv(left.value, right.value), most),
        };
        let mut range = (
            if is_natural { 0 } else { -size.max(0) },
            size.clamp(0, EXACT.1),
        );
        match op {
            Op::AnyDiv(_) if size > i32::MAX.into() => {
                let low_half = self.b.ins().ireduce(I32, result);
                result = self.b.ins().sextend(I64, low_half);
                range = (i32::MIN.into(), i32::MAX.into());
            }
            Op::AnyDiv(_) => {}
            _ if guess.is_none() => {
                let real = self.b.ins().fcvt_from_sint(F64, result);
                let sign = self.as_real(original);
                let signed = self.b.ins().fcopysign(real, sign);
                return self.set(on.dst, signed);
            }
            // What is left of a negative number is never 0, but -0.
            _ if left.range.0 < 0 => {
                let is_natural =
                    self.b
                        .ins()
                        .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, left.value, 0);
                self.unless(is_natural, |this| this.guard(result, guess));
            }
            _ => {}
        }
        self.set_integer(on.dst, result, range);
    }

    fn truncate(&mut self, Unary { dst, src }: Unary) {
        if self.operand(Err(src)).form == Form::Integer {
            return self.copy(self.register(src), self.register(dst));
        }
        // A number whose printed form has an exponent is left to the stepper.
        let real = self.number(Err(src));
        let size = self.b.ins().fabs(real);
        let zero = self.real_constant(0);
        let [least, most] = [1e-6, 1e21].map(|bound| self.b.ins().f64const(bound));
        let is_zero = self.b.ins().fcmp(FloatCC::Equal, size, zero);
        let is_large = self.b.ins().fcmp(FloatCC::GreaterThanOrEqual, size, least);
        let is_plain = self.b.ins().bor(is_zero, is_large);
        let is_small = self.b.ins().fcmp(FloatCC::LessThan, size, most);
        self.guard(is_plain, None);
        self.guard(is_small, None);
        let unsigned = self.b.ins().fadd(real, zero);
        let whole = self.b.ins().trunc(unsigned);
        self.set(dst, whole);
    }

    fn check_range(&mut self, dst: Reg, src: Reg, low: f64, high: f64) {
        let held = self.operand(Err(src));
        let is_guessed = held.form == Form::Bits && self.guesses_integers().is_some();
        if !(held.form == Form::Integer || is_guessed) || (low + high).is_nan() {
            let real = self.as_real(held);
            for (condition, bound) in [
                (FloatCC::GreaterThanOrEqual, low),
                (FloatCC::LessThanOrEqual, high),
            ] {
                let bound = self.b.ins().f64const(bound);
                let is_inside = self.b.ins().fcmp(condition, real, bound);
                self.guard(is_inside, None);
            }
            return self.set(dst, real);
        }
        let mut held = self.integer(Err(src));
        let range = (held.range.0.max(low as i64), held.range.1.min(high as i64));
        if range != held.range {
            let is_inside = self.is_between(held.value, range.0, range.1);
            self.guard(is_inside, None);
            held.range = if range.0 <= range.1 {
                range
            } else {
                held.range
            };
            self.hold(self.register(src), held);
        }
        self.put(self.register(dst), held);
    }

    pub(super) fn tagged_test(
        &mut self,
        domain: Domain,
        relation: Relation,
        left: Reg,
        right: Operand,
    ) -> Value {
        let one = self.operand(Err(left));
        let other = self.operand(right);
        let are_integers = one.form == Form::Integer && other.form == Form::Integer;
        if are_integers || (domain == Domain::AnyInt && self.guesses_integers().is_some()) {
            let left = self.integer(Err(left)).value;
            let right = self.integer(right).value;
            return self.b.ins().icmp(signed(relation), left, right);
        }
        let (left, right) = match domain {
            Domain::AnyInt => (self.whole_number(Err(left)), self.whole_number(right)),
            Domain::AnyNumber => (self.number(Err(left)), self.number(right)),
            _ => (self.as_real(one), self.as_real(other)),
        };
        let is_number = |held: Held| matches!(held.form, Form::Integer | Form::Real);
        if domain != Domain::Any || is_number(one) || is_number(other) {
            return self.compare_reals(relation, left, right);
        }
        // The same bits are equal, unless they are a NaN that hides no other value.
        let one = self.as_bits(one);
        let other = self.as_bits(other);
        let tag = self.b.ins().ushr_imm_s(one, 48);
        let are_same = self.b.ins().icmp(IntCC::Equal, one, other);
        let tag = self.b.ins().band_imm_s(tag, 0x7FFF);
        let is_plain = self.b.ins().icmp_imm_s(
            IntCC::NotEqual,
            tag,
            (f64::NAN.to_bits() >> 48 & 0x7FFF) as i64,
        );
        let are_same = self.b.ins().band(are_same, is_plain);
        let are_equal = self.b.ins().fcmp(FloatCC::Equal, left, right);
        let equal = self.b.ins().bor(are_same, are_equal);
        self.b.ins().icmp_imm_s(signed(relation), equal, 1)
    }

    pub(super) fn logic(&mut self, plain: Plain, top: Reg) {
        if plain == Plain::Not {
            let holds = self.tagged_test(Domain::AnyInt, Relation::EQUAL, top - 1, Ok(0));
            return self.set_truth(top - 1, holds);
        }
        let [left, right] = [top - 2, top - 1].map(|register| {
            let [below, above] = [Relation::LESS, Relation::GREATER]
                .map(|relation| self.tagged_test(Domain::AnyNumber, relation, register, Ok(0)));
            self.b.ins().bor(below, above)
        });
        let holds = if plain == Plain::And {
            self.b.ins().band(left, right)
        } else {
            self.b.ins().bor(left, right)
        };
        self.set_truth(top - 2, holds);
    }
}
