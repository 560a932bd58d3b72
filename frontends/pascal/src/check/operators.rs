//! Unary and binary operators.

use plc_middle::{Constant, Mode, Op, Relation, Span};

use super::Checker;
use super::values::{Form, Value, constants};
use crate::mistakes;
use crate::standard::{Recipe, Unit};
use crate::syntax::{self, Operator};
use crate::typed::{Connective, ExprKind};
use crate::types::{Base, Excess, Ordinal, Shape, Ty, Types};

impl Checker<'_> {
    pub(super) fn unary(&mut self, operator: Operator, operand: Value, span: Span) -> Value {
        let ty = operand.ty;
        let whole = self.types.whole(ty);
        let constant = |value| Value::integer(value, span);
        match (operator, self.types.ordinal(ty)) {
            (Operator::Plus, _) if self.types.is_number(ty) => operand.at(span),
            (Operator::Minus, _) if self.types.is_real(ty) => {
                self.operation(Op::Negate, [operand], ty, span)
            }
            (Operator::Minus, _) if self.types.is_integer(ty) => {
                self.operation(Op::Sub(Mode::Checked), [constant(0), operand], whole, span)
            }
            (Operator::Not, _) if whole == Ty::BOOLEAN => {
                self.operation(Op::Not, [operand], whole, span)
            }
            // To flip the bits of an integer is to take it from one with all those bits set.
            (
                Operator::Not,
                Some(Ordinal {
                    low: 0,
                    high,
                    excess: Excess::Wrapped,
                    ..
                }),
            ) => self.operation(Op::Sub(Mode::Exact), [constant(high), operand], ty, span),
            (Operator::Not, _) if self.types.is_integer(ty) => self.operation(
                Op::Sub(Mode::Wrapping),
                [constant(-1), operand],
                whole,
                span,
            ),
            (Operator::Not, _) => self.mismatch(&operand, "a boolean"),
            _ => self.mismatch(&operand, "a number"),
        }
    }

    /// Like [`Self::apply`], but reports at once the operation that can only fail.
    fn operation<const N: usize>(
        &mut self,
        op: Op,
        operands: [Value; N],
        ty: Ty,
        span: Span,
    ) -> Value {
        let divides = matches!(
            op,
            Op::Div(_) | Op::Rem(_) | Op::FloorRem(_) | Op::RealDiv(_)
        );
        if divides
            && let Some(Constant::Int(0) | Constant::Real(0.0)) = operands[N - 1].as_constant()
        {
            return self.fail(mistakes::division_by_zero(span));
        }
        let must_fold = op.is_checked() && constants(&operands).is_some();
        let result = self.apply(op, operands, ty, span);
        match result.as_constant() {
            Some(&Constant::Int(value)) => Value::integer(value, span),
            None if must_fold => self.fail(mistakes::constant_overflow(span)),
            _ => result,
        }
    }

    pub(super) fn binary_expression(
        &mut self,
        left: syntax::ExprId,
        operator: Operator,
        sign: Span,
        right: syntax::ExprId,
        span: Span,
    ) -> Value {
        let follows_comparison = matches!(
            self.syntax.exprs[left].kind,
            syntax::ExprKind::Binary {
                operator: Operator::Compare(_),
                ..
            }
        );
        let is_negated_whole =
            operator == Operator::Mod && self.is_iso() && self.starts_with_minus(left);
        let left = self.value(left);
        let right = match operator {
            Operator::And | Operator::Or => self.in_branch(|this| this.value(right)),
            _ => self.value(right),
        };
        if let Operator::Compare(_) = operator
            && follows_comparison
            && left.ty == Ty::BOOLEAN
            && !self.types.same(right.ty, Ty::BOOLEAN)
        {
            return self.fail(mistakes::chained_comparison(span));
        }
        // A run-time error is on the operator's line.
        let is_split = self.source.is_split(span.start, sign.start);
        let place = if is_split { sign.to(span) } else { span };
        if is_negated_whole {
            let left = self.unary(Operator::Minus, left, place);
            let rest = self.binary(left, operator, right, place);
            return self.unary(Operator::Minus, rest, span);
        }
        self.binary(left, operator, right, place).at(span)
    }

    /// In ISO Pascal a sign belongs to its whole term: `-a mod b` is `-(a mod b)`. Only `mod` can tell.
    fn starts_with_minus(&self, mut term: syntax::ExprId) -> bool {
        loop {
            match self.syntax.exprs[term].kind {
                syntax::ExprKind::Binary { left, .. } => term = left,
                syntax::ExprKind::Unary { operator, .. } => return operator == Operator::Minus,
                _ => return false,
            }
        }
    }

    /// ISO's `mod` is never negative, and needs a positive divisor.
    fn iso_modulo(&mut self, left: Value, right: Value, span: Span) -> Value {
        let ty = self.integer_result(Op::Rem(Mode::Checked), left.ty, right.ty);
        match right.as_ordinal() {
            Some(0..) => self.operation(Op::FloorRem(Mode::Checked), [left, right], ty, span),
            _ => self.library_call("iso_modulo", vec![left, right], ty, span),
        }
    }

    pub(super) fn binary(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        span: Span,
    ) -> Value {
        if left.is_error() || right.is_error() {
            return Value::error(span);
        }
        let types = &self.types;
        let both = |test: fn(&Types, Ty) -> bool| test(types, left.ty) && test(types, right.ty);
        let are_integers = both(Types::is_integer);
        let are_numbers = both(Types::is_number);
        let are_booleans = both(|types, ty| types.base(ty) == Some(Base::Boolean));
        let is_set = |value: &Value| {
            matches!(types[value.ty], Shape::Set(_)) || matches!(value.form, Form::Brackets(_))
        };

        let (op, operand_type, result) = match operator {
            Operator::In if is_set(&right) => return self.membership(left, right, span),
            _ if is_set(&left) && is_set(&right) => {
                return self.set_operation(left, operator, right, span);
            }
            Operator::Compare(relation) => return self.comparison(left, relation, right, span),
            Operator::And if are_booleans => return self.logic(left, Connective::And, right, span),
            Operator::Or if are_booleans => return self.logic(left, Connective::Or, right, span),
            Operator::Power if are_numbers => return self.power(left, right, span),
            Operator::Mod if are_integers && self.is_iso() => {
                return self.iso_modulo(left, right, span);
            }
            Operator::Xor if are_booleans => {
                (Op::Compare(Relation::Unequal), Ty::BOOLEAN, Ty::BOOLEAN)
            }
            Operator::Plus if both(Types::is_textual) => (Op::Concat, Ty::STRING, Ty::STRING),
            _ if are_integers && let Some(op) = on_integers(operator) => {
                (op, Ty::INT64, self.integer_result(op, left.ty, right.ty))
            }
            _ if are_numbers && let Some(op) = on_reals(operator) => {
                (op, Ty::REAL, self.wider_real(left.ty, right.ty))
            }
            _ => return self.bad_operands(&left, operator, &right, span),
        };
        let operands = [
            self.convert(left, operand_type),
            self.convert(right, operand_type),
        ];
        let value = self.operation(op, operands, result, span);
        self.rounded_as(value, result)
    }

    /// Only the operations on bits keep a type that is narrower than `integer`.
    fn integer_result(&self, op: Op, left: Ty, right: Ty) -> Ty {
        let wraps = self
            .types
            .ordinal(left)
            .is_some_and(|range| range.excess == Excess::Wrapped);
        if matches!(op, Op::BitAnd | Op::BitOr | Op::BitXor) && left == right && wraps {
            left
        } else if self.types.whole(left) == Ty::INT64 || self.types.whole(right) == Ty::INT64 {
            Ty::INT64
        } else {
            Ty::INTEGER
        }
    }

    pub(super) fn bad_operands(
        &mut self,
        left: &Value,
        operator: Operator,
        right: &Value,
        span: Span,
    ) -> Value {
        let types = &self.types;
        let either = |test: fn(&Types, Ty) -> bool| test(types, left.ty) || test(types, right.ty);
        let help = match operator {
            Operator::And | Operator::Or | Operator::Xor => Some(mistakes::ADD_PARENTHESES),
            Operator::Div if either(Types::is_real) => Some("divide reals with `/`"),
            Operator::Mod if either(Types::is_real) => {
                Some("`mod` takes integers; use `round` or `trunc` first")
            }
            Operator::Plus if either(Types::is_string) => {
                Some("convert a number with `Str`, or `IntToStr` from `SysUtils`")
            }
            Operator::Compare(_) if left.ty == right.ty => Some("compare their parts one by one"),
            _ if either(|types, ty| types.base(ty) == Some(Base::Char)) => {
                Some("`ord` gives a character's code, and `chr` the character for a code")
            }
            _ if either(|types, ty| matches!(types[ty], Shape::Pointer(_))) => {
                Some("follow a pointer with `^`")
            }
            _ => None,
        };
        let between = self.text(Span::between(left.span.end, right.span.start));
        let sign = between.split_whitespace().next_back().unwrap_or_default();
        let error = mistakes::bad_operands(
            sign,
            (left.span, self.describe(left)),
            (right.span, self.describe(right)),
            span,
        );
        self.fail(error.maybe_help(help))
    }

    fn logic(&mut self, left: Value, connective: Connective, right: Value, span: Span) -> Value {
        let (op, decider) = match connective {
            Connective::And => (Op::And, false),
            Connective::Or => (Op::Or, true),
        };
        if self.settings.full_evaluation.is_on(span) {
            return self.apply(op, [left, right], Ty::BOOLEAN, span);
        }
        match left.as_constant() {
            Some(&Constant::Bool(known)) if known == decider => Value::boolean(decider, span),
            Some(_) => self.contents(right).with_type(Ty::BOOLEAN),
            None => {
                let left = self.read(left);
                let right = self.read(right);
                self.computed(
                    ExprKind::ShortCircuit {
                        left,
                        connective,
                        right,
                    },
                    Ty::BOOLEAN,
                    span,
                )
            }
        }
    }

    fn comparison(&mut self, left: Value, relation: Relation, right: Value, span: Span) -> Value {
        let types = &self.types;
        let has_nil = left.ty == Ty::NIL || right.ty == Ty::NIL;
        let not_nil = if left.ty == Ty::NIL {
            right.ty
        } else {
            left.ty
        };
        let common = match (types.base(left.ty), types.base(right.ty)) {
            (Some(Base::Integer), Some(Base::Integer)) => Ty::INT64,
            (Some(base), Some(other)) if base == other => types.whole(left.ty),
            _ if types.is_number(left.ty) && types.is_number(right.ty) => Ty::REAL,
            _ if types.is_textual(left.ty) && types.is_textual(right.ty) => Ty::STRING,
            _ if types.has_nil(not_nil)
                && relation.is_equality()
                && (has_nil || types.same(left.ty, right.ty)) =>
            {
                not_nil
            }
            _ => return self.bad_operands(&left, Operator::Compare(relation), &right, span),
        };
        let operands = [self.convert(left, common), self.convert(right, common)];
        self.operation(Op::Compare(relation), operands, Ty::BOOLEAN, span)
    }

    fn power(&mut self, base: Value, exponent: Value, span: Span) -> Value {
        if !self.units.has(Unit::Math) {
            return self.fail(mistakes::unit_not_used("**", Unit::Math.name(), span));
        }
        let (signature, routine) =
            if self.types.is_integer(base.ty) && self.types.is_integer(exponent.ty) {
                ("int64 int64 -> int64", "integer_power")
            } else {
                ("real real -> real", "power")
            };
        let overload = self.standard_overload(signature, Recipe::Library(routine));
        self.invoke_overload(overload, vec![base, exponent], span)
    }
}

fn on_integers(operator: Operator) -> Option<Op> {
    Some(match operator {
        Operator::Plus => Op::Add(Mode::Checked),
        Operator::Minus => Op::Sub(Mode::Checked),
        Operator::Times => Op::Mul(Mode::Checked),
        Operator::Div => Op::Div(Mode::Checked),
        Operator::Mod => Op::Rem(Mode::Checked),
        Operator::And => Op::BitAnd,
        Operator::Or => Op::BitOr,
        Operator::Xor => Op::BitXor,
        Operator::Shl => Op::ShiftLeft,
        Operator::Shr => Op::ShiftRight,
        _ => return None,
    })
}

fn on_reals(operator: Operator) -> Option<Op> {
    Some(match operator {
        Operator::Plus => Op::RealAdd,
        Operator::Minus => Op::RealSub,
        Operator::Times => Op::RealMul,
        Operator::Slash => Op::RealDiv(Mode::Checked),
        _ => return None,
    })
}
