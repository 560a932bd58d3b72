//! What the grammar's actions call to make nodes.

use plc_middle::Span;

use super::{
    Denoter, DenoterId, DenoterKind, Expr, ExprId, ExprKind, Heading, ParameterGroup, Passing,
    Statement, StatementId, StatementKind, Tree,
};

impl Tree {
    pub(crate) fn expr(&mut self, start: u32, end: u32, kind: ExprKind) -> ExprId {
        let span = Span::between(start, end);
        self.exprs.push(Expr { kind, span })
    }

    pub(crate) fn statement(&mut self, start: u32, end: u32, kind: StatementKind) -> StatementId {
        let span = Span::between(start, end);
        self.statements.push(Statement { kind, span })
    }

    pub(crate) fn denoter(&mut self, start: u32, end: u32, kind: DenoterKind) -> DenoterId {
        let span = Span::between(start, end);
        self.denoters.push(Denoter { kind, span })
    }

    /// The type that was parsed as this expression.
    pub(crate) fn simple_type(&mut self, expr: ExprId) -> DenoterId {
        let kind = match self.exprs[expr].kind {
            ExprKind::Name | ExprKind::Field { .. } => DenoterKind::Named { name: expr },
            ExprKind::Range { low, high } => DenoterKind::Subrange { low, high },
            ExprKind::Parentheses { ref items } if !items.is_empty() => DenoterKind::Enumeration {
                members: items.clone(),
            },
            ExprKind::Index { array, ref indexes } => DenoterKind::Sized {
                base: array,
                capacities: indexes.clone(),
            },
            ExprKind::Caret { name } => DenoterKind::Pointer { target: name },
            _ => DenoterKind::Misplaced { expr },
        };
        let span = self.exprs[expr].span;
        self.denoters.push(Denoter { kind, span })
    }

    /// ISO Pascal's `procedure p(x: integer)` as a parameter is `p: procedure(x: integer)`.
    pub(crate) fn routine_parameter(&mut self, heading: Heading) -> ParameterGroup {
        let Heading {
            name,
            signature,
            span,
        } = heading;
        let kind = DenoterKind::Routine(signature);
        let ty = self.denoters.push(Denoter { kind, span });
        ParameterGroup {
            passing: Passing::Value,
            names: vec![name],
            ty,
            default: None,
            span,
        }
    }
}
