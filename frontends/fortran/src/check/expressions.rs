//! Expressions: literals, and the conversions that a context asks for.

use plc_frontend::limits::DEEPEST_TREE;
use plc_frontend::mistakes::{tree_too_deep, type_mismatch};
use plc_middle::{Constant, Mode, Op, Span};

use super::Checker;
use super::designators::Operand;
use super::names::Role;
use crate::mistakes;
use crate::syntax::{self, ExprKind as Syntax, Operator};
use crate::typed::{Expr, ExprId, ExprKind, Type};

impl Checker<'_> {
    pub(super) fn value(&mut self, written: syntax::ExprId) -> ExprId {
        let operand = self.operand(written);
        self.value_of(operand)
    }

    pub(super) fn operand(&mut self, written: syntax::ExprId) -> Operand {
        let span = self.span_of(written);
        if self.depth >= DEEPEST_TREE {
            self.report(tree_too_deep(self.source, span));
            self.diagnostics.damage(self.scope.span);
            return Operand::Value(self.error(span));
        }
        self.depth += 1;
        let operand = plc_middle::recurse(|| match &self.tree.exprs[written].kind {
            Syntax::Designator { name, groups } => self.designator(*name, groups, span),
            other => Operand::Value(self.computed(other, span)),
        });
        self.depth -= 1;
        operand
    }

    fn computed(&mut self, kind: &Syntax, span: Span) -> ExprId {
        match *kind {
            Syntax::Integer => self.integer_literal(span, false),
            Syntax::Real => self.real_literal(span),
            Syntax::Truth => self.truth(self.spelling(span) == ".TRUE.", span),
            Syntax::Text => self.text(self.spelling(span), span),
            Syntax::Brackets(ref parts) => match parts[..] {
                [inner] => self.value(inner),
                [real, imaginary] => self.complex_literal(real, imaginary, span),
                _ => self.wrong(mistakes::expected("one value in these brackets", span)),
            },
            Syntax::Unary { operator, operand } => {
                let operand = match (operator, &self.tree.exprs[operand].kind) {
                    (Operator::Minus, Syntax::Integer) => {
                        self.integer_literal(self.span_of(operand), true)
                    }
                    _ => self.value(operand),
                };
                self.unary(operator, operand, span)
            }
            Syntax::Binary {
                operator,
                left,
                right,
            } => {
                let left = self.value(left);
                let right = self.value(right);
                self.binary(operator, left, right, span)
            }
            Syntax::Range { .. } => {
                self.wrong(plc_frontend::mistakes::unsupported("array sections", span))
            }
            Syntax::Keyword { .. } => self.wrong(mistakes::assignment_in_expression(span)),
            _ => self.wrong(mistakes::expected("a value", span)),
        }
    }

    /// The digits of a literal, and its type once a suffix such as `_8` is heeded.
    fn without_kind<'t>(&mut self, spelling: &'t str, ty: Type, span: Span) -> (&'t str, Type) {
        let Some((digits, kind)) = spelling.split_once('_') else {
            return (spelling, ty);
        };
        let named = || match self.facts[*self.scope.names.get(kind)?].role {
            Role::Constant(value) => self.program.integer(value),
            _ => None,
        };
        let bytes = kind.parse().ok().or_else(named).unwrap_or(0);
        (digits, self.with_kind(ty, bytes, span))
    }

    fn integer_literal(&mut self, span: Span, is_negated: bool) -> ExprId {
        let (digits, ty) = self.without_kind(self.spelling(span), Type::INTEGER, span);
        let largest = (i64::MAX >> (64 - 8 * ty.cell_bytes())).saturating_add(is_negated.into());
        match digits.parse() {
            _ if ty == Type::Error || digits.is_empty() => self.error(span),
            Ok(value) if value <= largest => self.constant(Constant::Int(value), ty, span),
            _ => self.wrong(mistakes::integer_too_large(ty, span)),
        }
    }

    fn real_literal(&mut self, span: Span) -> ExprId {
        let spelling = self.spelling(span);
        let is_double = spelling
            .split('_')
            .next()
            .is_some_and(|digits| digits.contains('D'));
        let (digits, ty) = self.without_kind(
            spelling,
            if is_double { Type::DOUBLE } else { Type::REAL },
            span,
        );
        let digits = digits.replace('D', "E");
        // Rounding to a double first could round twice.
        let value = if ty == Type::REAL {
            digits.parse::<f32>().map(f64::from)
        } else {
            digits.parse()
        };
        match value {
            Ok(value) if value.is_finite() => self.constant(Constant::Real(value), ty, span),
            _ => self.wrong(mistakes::real_too_large(ty, span)),
        }
    }

    fn complex_literal(
        &mut self,
        real: syntax::ExprId,
        imaginary: syntax::ExprId,
        span: Span,
    ) -> ExprId {
        let parts = [real, imaginary].map(|part| self.value(part));
        let is_number = |part| {
            matches!(
                self.program.constant(part),
                Some(Constant::Int(_) | Constant::Real(_))
            )
        };
        if parts.iter().any(|&part| self.ty(part) == Type::Error) {
            return self.error(span);
        }
        if !parts.into_iter().all(is_number) {
            return self.wrong(mistakes::complex_of_variables(span));
        }
        let bytes = if parts.iter().any(|&part| self.ty(part) == Type::DOUBLE) {
            8
        } else {
            4
        };
        self.complex(parts[0], parts[1], bytes, span)
    }

    pub(super) fn complex(
        &mut self,
        real: ExprId,
        imaginary: ExprId,
        bytes: u8,
        span: Span,
    ) -> ExprId {
        let real = self.converted(real, Type::Real(bytes));
        let imaginary = self.converted(imaginary, Type::Real(bytes));
        self.add(
            ExprKind::Complex { real, imaginary },
            Type::Complex(bytes),
            span,
        )
    }

    pub(super) fn add(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        self.program.exprs.push(Expr { kind, ty, span })
    }

    pub(super) fn constant(&mut self, constant: Constant, ty: Type, span: Span) -> ExprId {
        self.add(ExprKind::Constant(constant), ty, span)
    }

    pub(super) fn integer(&mut self, value: i64, span: Span) -> ExprId {
        self.constant(Constant::Int(value), Type::INTEGER, span)
    }

    pub(super) fn truth(&mut self, value: bool, span: Span) -> ExprId {
        self.constant(Constant::Bool(value), Type::LOGICAL, span)
    }

    pub(super) fn text(&mut self, text: &str, span: Span) -> ExprId {
        self.constant(Constant::String(text.into()), Type::Character, span)
    }

    /// For what has had its error.
    pub(super) fn error(&mut self, span: Span) -> ExprId {
        self.constant(Constant::Nil, Type::Error, span)
    }

    pub(super) fn wrong(&mut self, error: plc_frontend::Diagnostic) -> ExprId {
        let span = error.span();
        self.report(error);
        self.error(span)
    }

    pub(super) fn mismatch(&mut self, found: Type, span: Span, expected: &str) -> ExprId {
        if found == Type::Error {
            return self.error(span);
        }
        self.wrong(type_mismatch(span, expected, &format!("`{found}`")))
    }

    pub(super) fn condition(&mut self, written: syntax::ExprId) -> ExprId {
        let value = self.value(written);
        match self.ty(value) {
            Type::Logical(_) | Type::Error => value,
            other => self.wrong(mistakes::not_a_condition(other, self.span(value))),
        }
    }

    pub(super) fn integer_value(&mut self, written: syntax::ExprId) -> ExprId {
        let value = self.value(written);
        match self.ty(value) {
            Type::Integer(_) => value,
            other => self.mismatch(other, self.span(value), "`INTEGER`"),
        }
    }

    pub(super) fn is_constant(&self, value: ExprId) -> bool {
        match self.program.exprs[value].kind {
            ExprKind::Complex { real, imaginary } => {
                self.is_constant(real) && self.is_constant(imaginary)
            }
            ref other => matches!(other, ExprKind::Constant(_)),
        }
    }

    pub(super) fn not_constant(&mut self, value: ExprId) -> ExprId {
        if self.ty(value) == Type::Error {
            return value;
        }
        self.wrong(mistakes::not_constant(self.span(value)))
    }

    pub(super) fn constant_value(&mut self, written: syntax::ExprId) -> Option<ExprId> {
        let mut value = self.value(written);
        if !self.is_constant(value) {
            value = self.not_constant(value);
        }
        (self.ty(value) != Type::Error).then_some(value)
    }

    pub(super) fn constant_integer(&mut self, written: syntax::ExprId) -> Option<i64> {
        let value = self.integer_value(written);
        let constant = self.program.integer(value);
        if constant.is_none() {
            self.not_constant(value);
        }
        constant
    }

    /// A constant string, cut or padded to a length.
    pub(super) fn fitted(&mut self, value: ExprId, length: i64) -> ExprId {
        let Some(Constant::String(text)) = self.program.constant(value) else {
            return value;
        };
        let fitted: String = text
            .chars()
            .chain(std::iter::repeat(' '))
            .take(length as usize)
            .collect();
        self.text(&fitted, self.span(value))
    }

    /// The value as a variable of this type would hold it.
    pub(super) fn assignable(&mut self, value: ExprId, to: Type) -> ExprId {
        match (self.ty(value), to) {
            (_, Type::Error)
            | (Type::Logical(_), Type::Logical(_))
            | (Type::Character, Type::Character) => value,
            (from, _) if from.is_numeric() && to.is_numeric() => self.converted(value, to),
            (from, _) => self.mismatch(from, self.span(value), &format!("`{to}`")),
        }
    }

    /// From one type of number to another.
    pub(super) fn converted(&mut self, value: ExprId, to: Type) -> ExprId {
        let span = self.span(value);
        match (self.ty(value), to) {
            (from, _) if from == to || from == Type::Error => value,
            (Type::Complex(_), Type::Complex(bytes)) => match self.program.exprs[value].kind {
                ExprKind::Complex { real, imaginary } => self.complex(real, imaginary, bytes, span),
                _ => self.rounded(value, to),
            },
            (Type::Complex(_), _) => {
                let real = self.part(0, value, span);
                self.converted(real, to)
            }
            (_, Type::Complex(bytes)) => {
                let zero = self.integer(0, span);
                self.complex(value, zero, bytes, span)
            }
            (Type::Integer(_), Type::Real(_)) => {
                let exact = self.op(Op::ToReal, vec![value], Type::DOUBLE, span);
                self.rounded(exact, to)
            }
            (Type::Real(_), Type::Integer(_)) => {
                self.op(Op::Trunc(Mode::Checked), vec![value], to, span)
            }
            _ => self.rounded(value, to),
        }
    }

    /// A value that was computed in doubles, as one of this type.
    pub(super) fn rounded(&mut self, value: ExprId, to: Type) -> ExprId {
        let span = self.span(value);
        match to {
            _ if self.ty(value) == Type::Error => value,
            Type::REAL => self.op(Op::RoundToSingle, vec![value], to, span),
            Type::Complex(4) => self.runtime("complex_single", vec![value], to, span),
            _ => self.retyped(value, to, span),
        }
    }

    pub(super) fn retyped(&mut self, value: ExprId, ty: Type, span: Span) -> ExprId {
        self.add(self.program.exprs[value].kind.clone(), ty, span)
    }

    /// 0 is the real part.
    pub(super) fn part(&mut self, part: usize, value: ExprId, span: Span) -> ExprId {
        match self.program.exprs[value].kind {
            ExprKind::Complex { real, imaginary } if self.is_constant(value) => {
                [real, imaginary][part]
            }
            _ => self.add(ExprKind::Part(part, value), self.ty(value).of_cell(), span),
        }
    }
}
