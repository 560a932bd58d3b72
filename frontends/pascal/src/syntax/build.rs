//! What the grammar's actions call to make nodes.

use plc_middle::Span;

use super::{
    Block, Declaration, Denoter, DenoterId, DenoterKind, Expr, ExprId, ExprKind, Heading,
    Interface, Name, ParameterGroup, Passing, Program, Signature, Statement, StatementId,
    StatementKind, Title, Tree, Used,
};

impl Tree {
    pub(crate) fn expr(&mut self, start: u32, end: u32, kind: ExprKind) -> ExprId {
        // One that starts in an included file may end at a lower offset, and must not seem empty.
        let span = Span::between(start, if end < start { start + 1 } else { end });
        self.exprs.push(Expr { kind, span })
    }

    pub(crate) fn statement(&mut self, start: u32, end: u32, kind: StatementKind) -> StatementId {
        let span = Span::between(start, end);
        self.statements.push(Statement { kind, span })
    }

    pub(crate) fn denoter(&mut self, start: u32, end: u32, kind: DenoterKind) -> DenoterId {
        let span = Span::between(start, end);
        self.denoters.push(Denoter {
            kind,
            is_packed: false,
            span,
        })
    }

    pub(crate) fn packed(&mut self, structure: DenoterId) -> DenoterId {
        self.denoters[structure].is_packed = true;
        structure
    }

    pub(crate) fn nested_routine(
        &mut self,
        start: u32,
        end: u32,
        signature: Signature,
    ) -> DenoterId {
        self.denoter(start, end, DenoterKind::NestedRoutine(signature))
    }

    pub(crate) fn unit(
        &mut self,
        name: Name,
        interface: Interface,
        units: Vec<Used>,
        declarations: Vec<Declaration>,
        (body, finalisation): (StatementId, Option<StatementId>),
    ) -> Program {
        Program {
            title: Some(Title {
                name,
                parameters: Vec::new(),
            }),
            interface: Some(interface),
            units,
            block: self.blocks.push(Block { declarations, body }),
            finalisation,
        }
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
        self.denoters.push(Denoter {
            kind,
            is_packed: false,
            span,
        })
    }

    /// ISO Pascal's `procedure p(x: integer)` as a parameter is `p: procedure(x: integer)`.
    pub(crate) fn routine_parameter(&mut self, heading: Heading) -> ParameterGroup {
        let Heading {
            name,
            signature,
            span,
        } = heading;
        let kind = DenoterKind::Routine(signature);
        let ty = self.denoters.push(Denoter {
            kind,
            is_packed: false,
            span,
        });
        ParameterGroup {
            passing: Passing::Value,
            names: vec![name],
            ty,
            default: None,
            span,
        }
    }
}
