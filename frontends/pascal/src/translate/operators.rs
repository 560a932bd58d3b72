//! Unary and binary operators.

use plc_frontend::syntax::NodeId;
use plc_middle::{Constant, ExprId, Mode, Op, Relation, Span};

use super::Translator;
use super::standard::Unit;
use super::values::{Form, Value};
use crate::mistakes;
use crate::syntax::{Kind, Operator};
use crate::types::{Base, Excess, Ordinal, Shape, Ty, Types};

impl Translator<'_> {
    pub(super) fn unary(&mut self, operator: Operator, operand: Value, span: Span) -> Value {
        let (ty, ordinal) = (operand.ty, self.types.ordinal(operand.ty));
        let (op, left, ty) = match (operator, ordinal) {
            (Operator::Plus, _) if self.types.is_number(ty) => return Value { span, ..operand },
            (
                Operator::Minus,
                Some(Ordinal {
                    base: Base::Integer,
                    ..
                }),
            ) => (Op::Sub(Mode::Checked), Some(0), self.types.whole(ty)),
            (Operator::Minus, _) if self.types.is_real(ty) => (Op::Negate, None, ty),
            (
                Operator::Not,
                Some(Ordinal {
                    base: Base::Boolean,
                    ..
                }),
            ) => (Op::Not, None, Ty::BOOLEAN),
            (
                Operator::Not,
                Some(Ordinal {
                    low: 0,
                    high,
                    excess: Excess::Wrapped,
                    ..
                }),
            ) => (Op::Sub(Mode::Exact), Some(high), ty),
            (
                Operator::Not,
                Some(Ordinal {
                    base: Base::Integer,
                    ..
                }),
            ) => (Op::Sub(Mode::Wrapping), Some(-1), self.types.whole(ty)),
            (Operator::Not, _) => return self.mismatch(&operand, "a boolean"),
            _ => return self.mismatch(&operand, "a number"),
        };
        let operand = self.load(operand);
        let operands = left
            .map(|left| self.ir.at(span).value(left))
            .into_iter()
            .chain([operand])
            .collect();
        self.operation(op, operands, ty, span)
    }

    /// Folds constants, and reports at once the operation that can only fail.
    fn operation(&mut self, op: Op, operands: Vec<ExprId>, ty: Ty, span: Span) -> Value {
        let last = operands
            .last()
            .and_then(|&last| self.ir.body.constant(last));
        if matches!(
            (op, last),
            (
                Op::Div(_) | Op::Rem(_) | Op::RealDiv(_),
                Some(Constant::Int(0) | Constant::Real(0.0))
            )
        ) {
            return self.fail(mistakes::division_by_zero(span));
        }
        let is_constant = op.is_checked()
            && operands
                .iter()
                .all(|&operand| self.ir.body.constant(operand).is_some());
        let result = self.ir.at(span).folded(op, operands);
        match self.ir.body.constant(result) {
            None if is_constant => self.fail(mistakes::constant_overflow(span)),
            Some(&Constant::Int(value)) => Value::integer(value, span),
            _ => self.computed(result, ty, span),
        }
    }

    pub(super) fn binary_expression(&mut self, node: NodeId) -> Value {
        let (span, [left, sign, right]) = (self.span(node), self.tree.parts(node));
        let Some(Kind::Sign(operator)) = self.tree.kind(sign) else {
            return Value::error(span);
        };
        let is_chained = matches!(operator, Operator::Compare(_))
            && self.is(left, Kind::Binary)
            && matches!(
                self.tree.kind(self.tree.parts::<2>(left)[1]),
                Some(Kind::Sign(Operator::Compare(_)))
            );
        let (left, right) = (self.value(left), self.value(right));
        if is_chained && left.ty == Ty::BOOLEAN && !self.types.same(right.ty, Ty::BOOLEAN) {
            return self.fail(mistakes::chained_comparison(span));
        }
        // A run-time error is on the operator's line.
        let is_split = self.source.is_split(span.start, self.span(sign).start);
        let value = self.binary(
            left,
            operator,
            right,
            if is_split {
                self.span(sign).to(span)
            } else {
                span
            },
        );
        Value { span, ..value }
    }

    pub(super) fn binary(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        span: Span,
    ) -> Value {
        let types = &self.types;
        let both = |test: fn(&Types, Ty) -> bool| test(types, left.ty) && test(types, right.ty);
        let is_set = |value: &Value| {
            matches!(
                (types[value.ty], &value.form),
                (Shape::Set(_), _) | (_, Form::Brackets(_))
            )
        };
        let (are_integers, are_numbers) = (
            both(|types, ty| types.is_integer(ty)),
            both(|types, ty| types.is_number(ty)),
        );
        let are_booleans = both(|types, ty| types.base(ty) == Some(Base::Boolean));
        let wide = if [left.ty, right.ty]
            .map(|ty| types.whole(ty))
            .contains(&Ty::INT64)
        {
            Ty::INT64
        } else {
            Ty::INTEGER
        };
        let (op, operands, result) = match operator {
            _ if left.is_error() || right.is_error() => return Value::error(span),
            Operator::In if is_set(&right) => return self.membership(left, right, span),
            _ if is_set(&left) && is_set(&right) => {
                return self.set_operation(left, operator, right, span);
            }
            Operator::Compare(relation) => return self.comparison(left, relation, right, span),
            Operator::And | Operator::Or if are_booleans => {
                return self.logic(left, operator == Operator::And, right, span);
            }
            Operator::Xor if are_booleans => {
                (Op::Compare(Relation::Unequal), Ty::BOOLEAN, Ty::BOOLEAN)
            }
            Operator::Plus if both(|types, ty| types.is_textual(ty)) => {
                (Op::Concat, Ty::STRING, Ty::STRING)
            }
            Operator::Power if are_numbers => return self.power(left, right, are_integers, span),
            Operator::And | Operator::Or | Operator::Xor if are_integers => {
                let keeps_width = left.ty == right.ty
                    && types
                        .ordinal(left.ty)
                        .is_some_and(|ordinal| ordinal.excess == Excess::Wrapped);
                (
                    on_integers(operator).unwrap_or(Op::BitAnd),
                    Ty::INT64,
                    if keeps_width { left.ty } else { wide },
                )
            }
            _ if let Some(op) = on_integers(operator).filter(|_| are_integers) => {
                (op, Ty::INT64, wide)
            }
            _ if let Some(op) = on_reals(operator).filter(|_| are_numbers) => {
                (op, Ty::REAL, Ty::REAL)
            }
            _ => return self.bad_operands(&left, operator, &right, span),
        };
        let operands = vec![self.load_as(left, operands), self.load_as(right, operands)];
        self.operation(op, operands, result, span)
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
            Operator::Div if either(|types, ty| types.is_real(ty)) => Some("divide reals with `/`"),
            Operator::Mod if either(|types, ty| types.is_real(ty)) => {
                Some("`mod` takes integers; use `round` or `trunc` first")
            }
            Operator::Plus if either(|types, ty| types.is_string(ty)) => {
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
        let between = self.source.slice(Span {
            start: left.span.end.min(right.span.start),
            end: right.span.start,
        });
        let sign = between.split_whitespace().next_back().unwrap_or_default();
        let (left, right) = (
            (left.span, self.describe(left)),
            (right.span, self.describe(right)),
        );
        self.fail(mistakes::bad_operands(sign, left, right, span).maybe_help(help))
    }

    fn logic(&mut self, left: Value, is_and: bool, right: Value, span: Span) -> Value {
        let (left, right) = (self.load(left), self.load(right));
        self.ir.at(span);
        let result = match (self.settings.full_evaluation.is_on(span), is_and) {
            (true, _) => self
                .ir
                .folded(if is_and { Op::And } else { Op::Or }, (left, right)),
            (false, true) => self.choose(left, right, false),
            (false, false) => self.choose(left, true, right),
        };
        self.computed(result, Ty::BOOLEAN, span)
    }

    fn comparison(&mut self, left: Value, relation: Relation, right: Value, span: Span) -> Value {
        let (types, other) = (
            &self.types,
            if left.ty == Ty::NIL {
                right.ty
            } else {
                left.ty
            },
        );
        let is_reference = matches!(
            types[other],
            Shape::Pointer(_) | Shape::Dynamic(_) | Shape::Routine(_)
        );
        let has_nil = [left.ty, right.ty].contains(&Ty::NIL);
        let common = match (types.base(left.ty), types.base(right.ty)) {
            (Some(Base::Integer), Some(Base::Integer)) => Ty::INT64,
            (Some(base), Some(other)) if base == other => types.whole(left.ty),
            _ if types.is_number(left.ty) && types.is_number(right.ty) => Ty::REAL,
            _ if types.is_textual(left.ty) && types.is_textual(right.ty) => Ty::STRING,
            _ if is_reference
                && relation.is_equality()
                && (has_nil || types.same(left.ty, right.ty)) =>
            {
                other
            }
            _ => return self.bad_operands(&left, Operator::Compare(relation), &right, span),
        };
        let operands = vec![self.load_as(left, common), self.load_as(right, common)];
        if matches!(self.types[common], Shape::Pointer(_)) && !has_nil && !self.addressed.is_empty()
        {
            let coincide = self.operation(Op::Coincide, operands, Ty::BOOLEAN, span);
            return if relation == Relation::Equal {
                coincide
            } else {
                self.unary(Operator::Not, coincide, span)
            };
        }
        self.operation(Op::Compare(relation), operands, Ty::BOOLEAN, span)
    }

    fn power(&mut self, base: Value, exponent: Value, are_integers: bool, span: Span) -> Value {
        if !self.units.contains(&Unit::Math) {
            return self.fail(mistakes::unit_not_used("**", Unit::Math.name(), span));
        }
        let (routine, ty) = if are_integers {
            ("integer_power", Ty::INT64)
        } else {
            ("power", Ty::REAL)
        };
        let operands = (self.load_as(base, ty), self.load_as(exponent, ty));
        self.ir.at(span);
        let power = self.runtime(routine, operands);
        self.computed(power, ty, span)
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
