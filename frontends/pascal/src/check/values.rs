//! What an expression comes to, and how that becomes a node of the typed tree.

use plc_middle::{Constant, Op, Span};

use super::Checker;
use super::methods::Method;
use super::routines::OverloadId;
use super::units::UnitId;
use crate::standard::Intrinsic;
use crate::typed::{
    Conversion, Expr, ExprId, ExprKind, Statement, StatementId, StatementKind, VariableId,
};
use crate::types::{Base, Known, Ty};

#[derive(Clone)]
pub(super) struct Value {
    pub(super) ty: Ty,
    pub(super) span: Span,
    pub(super) form: Form,
}

#[derive(Clone)]
pub(super) enum Form {
    /// It has had its error.
    Error,
    Known(Known),
    Computed(ExprId),
    Place {
        expr: ExprId,
        root: Root,
    },
    /// `[…]`, which its context makes a set or an array.
    Brackets(Vec<Listed>),
    /// The call of a procedure, which is no value at all.
    Statement(StatementId),

    // The rest are names, which are values only in some contexts.
    /// The overloads of a name, the innermost first; `is_address` after `@`.
    Routines {
        overloads: Vec<OverloadId>,
        is_address: bool,
    },
    Intrinsic(Intrinsic),
    Type,
    Unit(UnitId),
    Method(Box<Method>),
}

/// An element between brackets: `low..high`, or `low` alone.
#[derive(Clone)]
pub(super) struct Listed {
    pub(super) low: Value,
    pub(super) high: Option<Value>,
}

impl Listed {
    pub(super) fn bounds(&self) -> impl Iterator<Item = &Value> {
        std::iter::once(&self.low).chain(&self.high)
    }
}

/// What a place is a part of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Root {
    Variable(VariableId),
    /// What a pointer or a dynamic array leads to.
    Heap,
    /// The result of an expression.
    Temporary,
}

impl Value {
    pub(super) fn new(form: Form, ty: Ty, span: Span) -> Self {
        Self { ty, span, form }
    }

    pub(super) fn error(span: Span) -> Self {
        Self::new(Form::Error, Ty::ERROR, span)
    }

    pub(super) fn constant(constant: Constant, ty: Ty, span: Span) -> Self {
        Self::new(Form::Known(Known::Scalar(constant)), ty, span)
    }

    pub(super) fn integer(value: i64, span: Span) -> Self {
        Self::constant(Constant::Int(value), Ty::holding(value), span)
    }

    pub(super) fn boolean(value: bool, span: Span) -> Self {
        Self::constant(Constant::Bool(value), Ty::BOOLEAN, span)
    }

    pub(super) fn stream(number: i64, span: Span) -> Self {
        Self::constant(Constant::Int(number), Ty::TEXT, span)
    }

    pub(super) fn string(text: &str, span: Span) -> Self {
        Self::constant(Constant::String(text.into()), Ty::STRING, span)
    }

    /// For a type that holds its values in the same way, so that nothing has to be converted.
    pub(super) fn with_type(self, ty: Ty) -> Self {
        Self { ty, ..self }
    }

    pub(super) fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub(super) fn is_error(&self) -> bool {
        self.ty == Ty::ERROR
    }

    pub(super) fn is_type(&self) -> bool {
        matches!(self.form, Form::Type)
    }

    pub(super) fn as_constant(&self) -> Option<&Constant> {
        match &self.form {
            Form::Known(Known::Scalar(constant)) => Some(constant),
            _ => None,
        }
    }

    pub(super) fn as_ordinal(&self) -> Option<i64> {
        self.as_constant()?.ordinal()
    }

    /// With its article, for a value that is a name.
    pub(super) fn kind_of_name(&self) -> &'static str {
        match self.form {
            Form::Known(_) => "a constant",
            Form::Routines { .. } | Form::Intrinsic(_) | Form::Method(_) => "a routine",
            Form::Type => "a type",
            Form::Unit(_) => "a unit",
            _ => "a variable",
        }
    }

    pub(super) fn root(&self) -> Option<Root> {
        match self.form {
            Form::Place { root, .. } => Some(root),
            _ => None,
        }
    }

    /// The variable that it is, or is a part of.
    pub(super) fn variable(&self) -> Option<VariableId> {
        match self.root()? {
            Root::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether it is a place that outlives the expression.
    pub(super) fn is_variable(&self) -> bool {
        self.root().is_some_and(|root| root != Root::Temporary)
    }
}

impl Checker<'_> {
    pub(super) fn node(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        self.typed.exprs.push(Expr { kind, ty, span })
    }

    pub(super) fn computed(&mut self, kind: ExprKind, ty: Ty, span: Span) -> Value {
        Value::new(Form::Computed(self.node(kind, ty, span)), ty, span)
    }

    pub(super) fn place(&mut self, kind: ExprKind, root: Root, ty: Ty, span: Span) -> Value {
        let expr = self.node(kind, ty, span);
        Value::new(Form::Place { expr, root }, ty, span)
    }

    pub(super) fn add_statement(&mut self, kind: StatementKind, span: Span) -> StatementId {
        self.typed.statements.push(Statement { kind, span })
    }

    /// What the call of a procedure comes to.
    pub(super) fn action(&mut self, kind: StatementKind, span: Span) -> Value {
        Value::new(
            Form::Statement(self.add_statement(kind, span)),
            Ty::VOID,
            span,
        )
    }

    /// The node of a value that is about to be read.
    pub(super) fn read(&mut self, value: Value) -> ExprId {
        if let Some(variable) = value.variable() {
            self.note_read(variable, value.span);
        }
        self.node_of(value)
    }

    /// What a place holds, which unlike the place cannot be changed: `ord(n)` is no variable.
    pub(super) fn contents(&mut self, value: Value) -> Value {
        let Form::Place { expr, .. } = value.form else {
            return value;
        };
        let contents = Value::new(Form::Computed(expr), value.ty, value.span);
        self.read(value);
        contents
    }

    pub(super) fn read_as(&mut self, value: Value, ty: Ty) -> ExprId {
        let converted = self.convert(value, ty);
        self.read(converted)
    }

    /// The node of a place that is about to be given a value.
    pub(super) fn written(&mut self, place: Value) -> ExprId {
        self.note_set(&place);
        self.node_of(place)
    }

    pub(super) fn node_of(&mut self, value: Value) -> ExprId {
        match value.form {
            Form::Computed(expr) | Form::Place { expr, .. } => expr,
            Form::Known(known) => self.node(ExprKind::Constant(known), value.ty, value.span),
            _ => self.node(ExprKind::Hole, Ty::ERROR, value.span),
        }
    }

    /// A constant if the operands are, and the operation does not fail on them.
    pub(super) fn apply<const N: usize>(
        &mut self,
        op: Op,
        operands: [Value; N],
        ty: Ty,
        span: Span,
    ) -> Value {
        if let Some(constants) = constants(&operands)
            && let Some(Ok(result)) = op.evaluate(&constants)
        {
            return Value::constant(result, ty, span);
        }
        let operands = operands
            .into_iter()
            .map(|operand| self.read(operand))
            .collect();
        self.computed(ExprKind::Operation { op, operands }, ty, span)
    }

    pub(super) fn converted(&mut self, conversion: Conversion, value: Value, ty: Ty) -> Value {
        let span = value.span;
        let operand = self.read(value);
        self.computed(
            ExprKind::Convert {
                conversion,
                operand,
            },
            ty,
            span,
        )
    }

    /// The number of a value of any ordinal type.
    pub(super) fn ordinal_of(&mut self, value: Value) -> Value {
        match value.as_ordinal() {
            _ if value.is_error() || self.types.is_integer(value.ty) => value,
            Some(ordinal) => Value::integer(ordinal, value.span),
            None => self.converted(Conversion::ToOrdinal, value, Ty::INTEGER),
        }
    }

    pub(super) fn read_ordinal(&mut self, value: Value) -> ExprId {
        let ordinal = self.ordinal_of(value);
        self.read(ordinal)
    }

    /// The value of an ordinal type that has this number.
    pub(super) fn with_ordinal(&mut self, ordinal: Value, ty: Ty) -> Value {
        let span = ordinal.span;
        match self.types.base(ty) {
            Some(Base::Boolean) => self.apply(Op::ToBool, [ordinal], ty, span),
            Some(Base::Char) => self.apply(Op::ToChar, [ordinal], ty, span),
            Some(Base::Enumeration(_)) if ordinal.as_ordinal().is_none() => {
                self.converted(Conversion::FromOrdinal, ordinal, ty)
            }
            _ => self.contents(ordinal).with_type(ty),
        }
    }
}

/// None unless all are constant scalars.
pub(super) fn constants(values: &[Value]) -> Option<Vec<Constant>> {
    values
        .iter()
        .map(|value| value.as_constant().cloned())
        .collect()
}
