//! Comparisons and logic on EWVM's values, which are made on integers wherever both are known or speculated to be.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Form};
use super::super::emit::signed;
use super::super::jumps::Comparison;
use super::Speculative;
use crate::ewvm::Plain;
use crate::register::op::Term::{Bits, Register};
use crate::register::op::{Domain, Reg, Relation};

impl Lowering<'_, Speculative<'_>> {
    pub(super) fn test(&mut self, comparison: Comparison) -> Value {
        let Comparison {
            domain,
            relation,
            left,
            right,
        } = comparison;
        let one = self.term(Register(left));
        let other = self.term(right);
        let are_integers = one.form == Form::Integer && other.form == Form::Integer;
        if are_integers || (domain == Domain::AnyInt && self.speculates_integers().is_some()) {
            let left = self.integer(Register(left)).value;
            let right = self.integer(right).value;
            return self.cursor.ins().icmp(signed(relation), left, right);
        }
        let (left, right) = match domain {
            Domain::AnyInt => (self.whole_number(Register(left)), self.whole_number(right)),
            Domain::AnyNumber => (self.number(Register(left)), self.number(right)),
            _ => (self.as_real(one), self.as_real(other)),
        };
        let is_number = |cached: Cached| matches!(cached.form, Form::Integer | Form::Real);
        if domain != Domain::Any || is_number(one) || is_number(other) {
            return self.compare_reals(relation, left, right);
        }
        // The same bits are equal, unless they are a NaN that hides no other value.
        let one = self.as_bits(one);
        let other = self.as_bits(other);
        let tag = self.cursor.ins().ushr_imm_s(one, 48);
        let are_same = self.cursor.ins().icmp(IntCC::Equal, one, other);
        let tag = self.cursor.ins().band_imm_s(tag, 0x7FFF);
        let is_plain = self.cursor.ins().icmp_imm_s(
            IntCC::NotEqual,
            tag,
            (f64::NAN.to_bits() >> 48 & 0x7FFF) as i64,
        );
        let are_same = self.cursor.ins().band(are_same, is_plain);
        let are_equal = self.cursor.ins().fcmp(FloatCC::Equal, left, right);
        let equal = self.cursor.ins().bor(are_same, are_equal);
        self.cursor.ins().icmp_imm_s(signed(relation), equal, 1)
    }

    pub(super) fn logic(&mut self, plain: Plain, top: Reg) {
        if plain == Plain::Not {
            let holds = self.test(with_zero(Domain::AnyInt, Relation::EQUAL, top - 1));
            return self.set_truth(top - 1, holds);
        }
        let [left, right] = [top - 2, top - 1].map(|register| {
            // NaN is false, though it differs from 0.
            let below = self.test(with_zero(Domain::AnyNumber, Relation::LESS, register));
            let above = self.test(with_zero(Domain::AnyNumber, Relation::GREATER, register));
            self.cursor.ins().bor(below, above)
        });
        let holds = if plain == Plain::And {
            self.cursor.ins().band(left, right)
        } else {
            self.cursor.ins().bor(left, right)
        };
        self.set_truth(top - 2, holds);
    }
}

fn with_zero(domain: Domain, relation: Relation, left: Reg) -> Comparison {
    Comparison {
        domain,
        relation,
        left,
        right: Bits(0),
    }
}
