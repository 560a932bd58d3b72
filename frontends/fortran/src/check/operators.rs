//! The operators. Mixed operands are converted one operation at a time, and a `REAL` result is rounded
//! after each.

use plc_frontend::mistakes::bad_operands;
use plc_middle::{Constant, Mode, Op, Relation, Span};

use super::Checker;
use crate::mistakes;
use crate::syntax::Operator;
use crate::typed::{ExprId, ExprKind, Type};

/// The type in which an operation on two numbers is made.
pub(super) fn common_type(left: Type, right: Type) -> Type {
    match (left, right) {
        (Type::Integer(one), Type::Integer(other)) => Type::Integer(one.max(other)),
        (Type::Integer(_), wider) | (wider, Type::Integer(_)) => wider,
        (Type::Real(one), Type::Real(other)) => Type::Real(one.max(other)),
        _ => Type::Complex(left.cell_bytes().max(right.cell_bytes()) as u8),
    }
}

impl Checker<'_> {
    pub(super) fn unary(&mut self, operator: Operator, operand: ExprId, span: Span) -> ExprId {
        let ty = self.ty(operand);
        match (operator, ty) {
            (Operator::Not, Type::Logical(_)) => self.op(Op::Not, vec![operand], ty, span),
            (Operator::Not, _) => self.mismatch(ty, self.span(operand), "`LOGICAL`"),
            (Operator::Plus, _) if ty.is_numeric() => operand,
            (_, Type::Integer(_)) => {
                let zero = self.integer(0, span);
                self.op(Op::Sub(Mode::Checked), vec![zero, operand], ty, span)
            }
            (_, Type::Real(_)) => self.op(Op::Negate, vec![operand], ty, span),
            (_, Type::Complex(_)) => self.runtime("complex_negate", vec![operand], ty, span),
            _ => self.mismatch(ty, self.span(operand), "a number"),
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        use Operator::*;
        let types = (self.ty(left), self.ty(right));
        let are_numbers = types.0.is_numeric() && types.1.is_numeric();
        match (operator, types) {
            (_, (Type::Error, _) | (_, Type::Error)) => self.error(span),
            (Power, _) if are_numbers => self.power(left, right, span),
            (Plus | Minus | Times | Divide, _) if are_numbers => {
                self.arithmetic(operator, left, right, span)
            }
            (Compare(relation), _) if are_numbers => {
                self.compare_numbers(relation, left, right, span)
            }
            (Compare(relation), (Type::Character, Type::Character)) => {
                self.compare_strings(relation, left, right, span)
            }
            (Join, (Type::Character, Type::Character)) => {
                self.op(Op::Concat, vec![left, right], Type::Character, span)
            }
            (And | Or | Equivalent | Inequivalent, (Type::Logical(_), Type::Logical(_))) => {
                self.logical(operator, left, right, span)
            }
            _ => self.bad_operands(operator, left, right, span),
        }
    }

    fn bad_operands(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let describe = |operand| (self.span(operand), format!("`{}`", self.ty(operand)));
        let error = bad_operands(operator.spelling(), describe(left), describe(right), span);
        let help = match (operator, self.ty(left), self.ty(right)) {
            (Operator::Compare(_), Type::Logical(_), Type::Logical(_)) => {
                Some("compare them with `.EQV.` or `.NEQV.`")
            }
            (Operator::Plus, Type::Character, Type::Character) => Some("join them with `//`"),
            _ => None,
        };
        self.wrong(error.maybe_help(help))
    }

    fn in_common_type(&mut self, left: ExprId, right: ExprId) -> (Vec<ExprId>, Type) {
        let ty = common_type(self.ty(left), self.ty(right));
        (
            vec![self.converted(left, ty), self.converted(right, ty)],
            ty,
        )
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let divides_by_zero = operator == Operator::Divide
            && matches!(
                self.program.constant(right),
                Some(Constant::Int(0) | Constant::Real(0.0))
            );
        if divides_by_zero && self.is_constant(left) {
            return self.wrong(mistakes::division_by_zero(span));
        }
        let (operands, ty) = self.in_common_type(left, right);
        let (on_integers, on_reals, on_complex) = match operator {
            Operator::Plus => (Op::Add(Mode::Checked), Op::RealAdd, "complex_add"),
            Operator::Minus => (Op::Sub(Mode::Checked), Op::RealSub, "complex_subtract"),
            Operator::Times if ty == Type::Complex(4) => (
                Op::Mul(Mode::Checked),
                Op::RealMul,
                "complex_multiply_single",
            ),
            Operator::Times => (Op::Mul(Mode::Checked), Op::RealMul, "complex_multiply"),
            _ => (
                Op::Div(Mode::Checked),
                Op::RealDiv(Mode::Exact),
                "complex_divide",
            ),
        };
        let exact = match ty {
            Type::Integer(_) => return self.op(on_integers, operands, ty, span),
            Type::Real(_) => self.op(on_reals, operands, ty, span),
            _ => self.runtime(on_complex, operands, ty, span),
        };
        self.rounded(exact, ty)
    }

    fn power(&mut self, base: ExprId, exponent: ExprId, span: Span) -> ExprId {
        if !self.ty(exponent).is_integer() {
            let (operands, ty) = self.in_common_type(base, exponent);
            let exact = match ty {
                Type::Real(_) => self.op(Op::Power, operands, ty, span),
                _ => self.runtime("complex_power", operands, ty, span),
            };
            return self.rounded(exact, ty);
        }
        let ty = common_type(self.ty(base), self.ty(exponent));
        let is_square = self.program.integer(exponent) == Some(2) && !self.is_constant(base);
        let exact = match ty {
            Type::Integer(_) if is_square => self.runtime("integer_square", vec![base], ty, span),
            Type::Real(_) if is_square => self.runtime("real_square", vec![base], ty, span),
            Type::Integer(_) => self.runtime("integer_power", vec![base, exponent], ty, span),
            Type::REAL => self.runtime("single_power", vec![base, exponent], ty, span),
            Type::Real(_) => self.runtime("double_power", vec![base, exponent], ty, span),
            _ => {
                let is_single = self.truth(ty == Type::Complex(4), span);
                self.runtime(
                    "complex_integer_power",
                    vec![base, exponent, is_single],
                    ty,
                    span,
                )
            }
        };
        self.rounded(exact, ty)
    }

    fn compare_numbers(
        &mut self,
        relation: Relation,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let (operands, ty) = self.in_common_type(left, right);
        match (ty, relation) {
            (Type::Complex(_), Relation::Equal) => {
                self.runtime("complex_equal", operands, Type::LOGICAL, span)
            }
            (Type::Complex(_), Relation::Unequal) => {
                let equal = self.runtime("complex_equal", operands, Type::LOGICAL, span);
                self.op(Op::Not, vec![equal], Type::LOGICAL, span)
            }
            (Type::Complex(_), _) => {
                self.bad_operands(Operator::Compare(relation), left, right, span)
            }
            _ => self.op(Op::Compare(relation), operands, Type::LOGICAL, span),
        }
    }

    pub(super) fn compare_strings(
        &mut self,
        relation: Relation,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let order = self.runtime("compare_padded", vec![left, right], Type::INTEGER, span);
        let zero = self.integer(0, span);
        self.op(
            Op::Compare(relation),
            vec![order, zero],
            Type::LOGICAL,
            span,
        )
    }

    /// `.AND.` and `.OR.` stop when the answer is known.
    fn logical(&mut self, operator: Operator, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let decider = match operator {
            Operator::And => false,
            Operator::Or => true,
            Operator::Equivalent => {
                return self.op(
                    Op::Compare(Relation::Equal),
                    vec![left, right],
                    Type::LOGICAL,
                    span,
                );
            }
            _ => {
                return self.op(
                    Op::Compare(Relation::Unequal),
                    vec![left, right],
                    Type::LOGICAL,
                    span,
                );
            }
        };
        let decided = self.truth(decider, span);
        let kind = match self.program.constant(left) {
            Some(&Constant::Bool(value)) => return if value == decider { decided } else { right },
            _ if decider => ExprKind::Conditional {
                condition: left,
                then: decided,
                otherwise: right,
            },
            _ => ExprKind::Conditional {
                condition: left,
                then: right,
                otherwise: decided,
            },
        };
        self.add(kind, Type::LOGICAL, span)
    }
}
