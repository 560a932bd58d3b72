//! The type that Free Pascal gives an expression, where `--exact` shows it.
//!
//! plc's reals are all doubles, so it usually does not matter. But Free Pascal prints a `single`, a
//! `double` and an `extended` with different numbers of digits, and `--exact` and ISO Pascal print as it does.
//! Likewise its `Random` draws one number for a limit of 32 bits, and two for a limit of 64.

use plc_middle::Op;

use super::Checker;
use super::values::{Value, constants};
use crate::standard::Recipe;
use crate::syntax::{self, ExprKind, Operator};
use crate::types::{Shape, Ty};

impl Checker<'_> {
    pub(super) fn prints_reals_in_full(&self) -> bool {
        self.facts.features.is_exact || self.is_iso()
    }

    /// For the argument of `Random`.
    pub(super) fn widen_limit(&self, arguments: &[syntax::ExprId], values: &mut [Value]) {
        if let [limit] = *arguments
            && constants(values).is_none()
            && self.types.is_integer(values[0].ty)
            && self.is_computed_in_64_bits(limit)
        {
            values[0].ty = Ty::INT64;
        }
    }

    fn is_computed_in_64_bits(&self, mut expr: syntax::ExprId) -> bool {
        use Operator::{Div, Minus, Mod, Plus, Times};
        loop {
            match self.syntax.exprs[expr].kind {
                ExprKind::Parentheses { ref items } if items.len() == 1 => expr = items[0],
                ExprKind::Unary { operator, .. } => return operator == Minus,
                ExprKind::Binary { operator, .. } => {
                    return matches!(operator, Plus | Minus | Times | Div | Mod);
                }
                ExprKind::Call { callee, .. } => {
                    return matches!(
                        self.key(self.span_of(callee)),
                        "length" | "high" | "trunc" | "round"
                    );
                }
                _ => return false,
            }
        }
    }

    /// The narrowest that holds it exactly, of those that a literal may have.
    pub(super) fn literal_type(&self, literal: f64) -> Ty {
        match self.prints_reals_in_full() {
            false => Ty::REAL,
            true if f64::from(literal as f32) == literal => Ty::SINGLE,
            true => Ty::EXTENDED,
        }
    }

    /// Of an operator's result: the wider of its operands' types. Two integers give a double.
    pub(super) fn wider_real(&self, left: Ty, right: Ty) -> Ty {
        let widths = [Ty::EXTENDED, Ty::REAL, Ty::SINGLE];
        let is_used =
            |&ty: &Ty| self.types[ty] == self.types[left] || self.types[ty] == self.types[right];
        let widest = widths.into_iter().find(is_used);
        widest
            .filter(|_| self.prints_reals_in_full())
            .unwrap_or(Ty::REAL)
    }

    /// Of a standard function that gives a real. A few keep their argument's.
    pub(super) fn result_real(&self, recipe: Recipe, first: Option<Ty>) -> Ty {
        let keeps = matches!(
            recipe,
            Recipe::Sqr
                | Recipe::Operation(Op::Abs)
                | Recipe::Library("square_root")
                | Recipe::Min
                | Recipe::Max
        );
        match first.filter(|&first| keeps && self.types.is_real(first)) {
            _ if !self.prints_reals_in_full() => Ty::REAL,
            Some(first) => first,
            None => Ty::EXTENDED,
        }
    }

    /// Under `--exact`, a `single` has no more digits than Free Pascal's.
    pub(super) fn rounded_as(&mut self, value: Value, ty: Ty) -> Value {
        if !self.facts.features.is_exact
            || self.types[ty] != self.types[Ty::SINGLE]
            || value.is_error()
        {
            return value;
        }
        let span = value.span;
        self.apply(Op::RoundToSingle, [value], ty, span)
    }

    /// The text of `value:width`, or of `value` alone.
    pub(super) fn real_in_full(&mut self, value: Value, width: Option<Value>) -> Value {
        let span = value.span;
        let (decimals, exponent_digits) = match self.types[value.ty] {
            Shape::Real("single") => (9, 2),
            Shape::Real("extended") => (20, 4),
            _ => (16, 3),
        };
        // A sign, a digit, a point, the letter and the exponent's sign.
        let width = width.unwrap_or(Value::integer(5 + decimals + exponent_digits, span));
        let [decimals, exponent_digits] =
            [decimals, exponent_digits].map(|count| Value::integer(count, span));
        self.library_call(
            "real_in_full",
            vec![value, width, decimals, exponent_digits],
            Ty::STRING,
            span,
        )
    }
}
