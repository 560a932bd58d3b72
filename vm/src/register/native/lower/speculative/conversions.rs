//! Takes a number out of its cell, behind a guard that it is one.
//!
//! An integer is proved by the way back: the integer that was got, made a double again, must have the very
//! bits of the cell. One comparison so rules out a fraction, -0, a number that is too large and every tag.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Form};
use super::super::ranges::Range;
use super::{Speculation, Speculative};
use crate::register::op::Term::{self, Register};

/// The widest integer that an addition can take out of a double.
pub(super) const QUICK_BITS: i64 = 51;

impl Lowering<'_, Speculative<'_>> {
    /// `require` is given the condition on which the value is an `Integer` of `width` bits, at most [`QUICK_BITS`].
    pub(super) fn integer_from(
        &mut self,
        cached: Cached,
        width: i64,
        require: impl FnOnce(&mut Self, Value),
    ) -> Value {
        // This sum has the number in its low bits, which is quicker than a conversion.
        let real = self.as_real(cached);
        let shifter = self.cursor.ins().f64const((3i64 << 51) as f64);
        let sum = self.cursor.ins().fadd(real, shifter);
        let bits = self.cursor.ins().bitcast(I64, MemFlagsData::new(), sum);
        self.verified(bits, width, cached, require)
    }

    /// The low `width` bits of `whole`, which are required to be the very number that is cached.
    fn verified(
        &mut self,
        whole: Value,
        width: i64,
        cached: Cached,
        require: impl FnOnce(&mut Self, Value),
    ) -> Value {
        let raised = self.cursor.ins().ishl_imm_s(whole, 64 - width);
        let whole = self.cursor.ins().sshr_imm_s(raised, 64 - width);
        let back = self.as_bits(Cached::new(whole, Form::Integer));
        let bits = self.as_bits(cached);
        let is_same = self.cursor.ins().icmp(IntCC::Equal, back, bits);
        require(self, is_same);
        whole
    }

    /// Everything but a number is a NaN.
    pub(super) fn number_from(
        &mut self,
        cached: Cached,
        require: impl FnOnce(&mut Self, Value),
    ) -> Value {
        let real = self.as_real(cached);
        if !matches!(cached.form, Form::Real | Form::Integer) {
            let is_number = self.cursor.ins().fcmp(FloatCC::Ordered, real, real);
            require(self, is_number);
        }
        real
    }

    pub(super) fn number(&mut self, operand: Term) -> Value {
        let cached = self.term(operand);
        self.number_from(cached, |this, is_number| {
            this.deoptimise_unless(is_number, None)
        })
    }

    /// In the form `Integer`. Where that is not speculated, -0 becomes 0.
    pub(super) fn integer(&mut self, operand: Term) -> Cached {
        let cached = self.term(operand);
        let speculation = self.speculates_integers();
        if cached.form == Form::Integer {
            return cached;
        }
        if speculation.is_none() {
            let real = self.as_real(cached);
            let zero = self.real_constant(0);
            let unsigned = Cached::new(self.cursor.ins().fadd(real, zero), Form::Real);
            let whole = self.cursor.ins().fcvt_to_sint_sat(I64, unsigned.value);
            return Cached::new(
                self.verified(whole, 53, unsigned, |this, is_integer| {
                    this.deoptimise_unless(is_integer, None)
                }),
                Form::Integer,
            );
        }
        let small = self.speculate(Speculation::Small(self.pc()));
        let width = if small.is_some() { 32 } else { QUICK_BITS };
        let value = self.integer_from(cached, width, |this, is_integer| {
            this.deoptimise_unless(is_integer, small.or(speculation))
        });
        let integer = Cached {
            is_dirty: cached.is_dirty,
            range: Range::new(-1 << (width - 1), (1 << (width - 1)) - 1),
            ..Cached::new(value, Form::Integer)
        };
        if let (Register(register), Form::Bits | Form::Mixed) = (operand, cached.form) {
            self.cache(self.register(register), integer);
        }
        integer
    }

    /// A double with no fraction.
    pub(super) fn whole_number(&mut self, operand: Term) -> Value {
        let cached = self.term(operand);
        let real = self.as_real(cached);
        if cached.form != Form::Integer {
            let whole = self.cursor.ins().trunc(real);
            let zero = self.real_constant(0);
            let fraction = self.cursor.ins().fsub(real, whole);
            let is_whole = self.cursor.ins().fcmp(FloatCC::Equal, fraction, zero);
            self.deoptimise_unless(is_whole, None);
        }
        real
    }
}
