//! What an expression comes to, and how it is read and written.

use plc_middle::{Constant, Effects, ExprId, Op, Span};

use super::Translator;
use super::routines::RoutineId;
use super::standard::{Intrinsic, Unit};
use super::variables::VariableId;
use crate::types::{Known, Ty};

pub(super) struct Value {
    pub(super) ty: Ty,
    pub(super) span: Span,
    pub(super) form: Form,
}

pub(super) enum Form {
    /// What is wrong, or a procedure's call, which has been emitted.
    Nothing,
    Known(Known),
    Computed(ExprId),
    Place {
        address: ExprId,
        root: Root,
    },
    /// Of the string at an address.
    Character {
        string: ExprId,
        index: ExprId,
        root: Root,
    },
    /// An open array. Its three parts are evaluated in this order, or can be repeated.
    Open {
        array: ExprId,
        first: ExprId,
        length: ExprId,
        root: Root,
    },
    /// `[…]`, which its context makes a set or an array. Each element may be a range.
    Brackets(Vec<(Value, Option<Value>)>),

    // The rest are names, which are values only in some contexts.
    /// The overloads of a name, the innermost first; `is_address` after `@`.
    Routines {
        overloads: Vec<RoutineId>,
        is_address: bool,
    },
    Intrinsic(Intrinsic),
    Type,
    Unit(Unit),
}

/// What a place is a part of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Root {
    Variable(VariableId),
    Heap,
    /// The result of an expression.
    Temporary,
}

impl Value {
    pub(super) fn error(span: Span) -> Self {
        Self {
            ty: Ty::ERROR,
            span,
            form: Form::Nothing,
        }
    }

    pub(super) fn void(span: Span) -> Self {
        Self {
            ty: Ty::VOID,
            span,
            form: Form::Nothing,
        }
    }

    pub(super) fn constant(constant: Constant, ty: Ty, span: Span) -> Self {
        Self {
            ty,
            span,
            form: Form::Known(Known::Scalar(constant)),
        }
    }

    pub(super) fn integer(value: i64, span: Span) -> Self {
        Self::constant(Constant::Int(value), Ty::holding(value), span)
    }

    pub(super) fn place(address: ExprId, root: Root, ty: Ty, span: Span) -> Self {
        Self {
            ty,
            span,
            form: Form::Place { address, root },
        }
    }

    pub(super) fn is_error(&self) -> bool {
        self.ty == Ty::ERROR
    }

    pub(super) fn as_constant(&self) -> Option<&Constant> {
        if let Form::Known(Known::Scalar(constant)) = &self.form {
            Some(constant)
        } else {
            None
        }
    }

    pub(super) fn as_ordinal(&self) -> Option<i64> {
        self.as_constant()?.ordinal()
    }

    /// With its article, for a value that is a name.
    pub(super) fn kind_of_name(&self) -> &'static str {
        match self.form {
            Form::Known(_) => "a constant",
            Form::Routines { .. } | Form::Intrinsic(_) => "a routine",
            Form::Type => "a type",
            Form::Unit(_) => "a unit",
            _ => "a variable",
        }
    }

    pub(super) fn root(&self) -> Option<Root> {
        match self.form {
            Form::Place { root, .. } | Form::Character { root, .. } | Form::Open { root, .. } => {
                Some(root)
            }
            _ => None,
        }
    }
}

impl Translator<'_> {
    pub(super) fn computed(&self, expr: ExprId, ty: Ty, span: Span) -> Value {
        match self.ir.body.constant(expr) {
            Some(constant) => Value::constant(constant.clone(), ty, span),
            None => Value {
                ty,
                span,
                form: Form::Computed(expr),
            },
        }
    }

    /// The value of an ordinal type that has this ordinal.
    pub(super) fn with_ordinal(&mut self, ordinal: ExprId, ty: Ty, span: Span) -> Value {
        let lowered = self.lower(ty);
        let expr = self.ir.with_ordinal(lowered, ordinal);
        self.computed(expr, ty, span)
    }

    /// An expression for the value; for an aggregate, one that can only be stored.
    pub(super) fn load(&mut self, value: Value) -> ExprId {
        if let Some(Root::Variable(variable)) = value.root() {
            self.note_read(variable, value.span);
        }
        let outer = std::mem::replace(&mut self.ir.span, value.span);
        let loaded = match value.form {
            Form::Known(Known::Scalar(Constant::Nil)) => {
                let ty = self.lower(value.ty);
                self.ir.zero(ty)
            }
            Form::Known(Known::Scalar(constant)) => self.ir.value(constant),
            Form::Computed(expr) => expr,
            Form::Character { string, index, .. } => {
                let string = self.ir.load(string);
                self.ir.op(Op::CharAt { first: 1 }, (string, index))
            }
            Form::Place { address, .. } => self.ir.load(address),
            Form::Known(Known::Set(_)) => {
                let address = self.address(value);
                self.ir.load(address)
            }
            _ => self.ir.value(0),
        };
        self.ir.span = outer;
        loaded
    }

    pub(super) fn load_ordinal(&mut self, value: Value) -> ExprId {
        let loaded = self.load(value);
        self.ir.ordinal(loaded)
    }

    /// The address of a place, or of a temporary that holds the value.
    pub(super) fn address(&mut self, value: Value) -> ExprId {
        match value.form {
            Form::Place { address, root } => {
                if let Root::Variable(variable) = root {
                    self.note_read(variable, value.span);
                }
                address
            }
            Form::Known(Known::Set(members)) => self.set_holding(members),
            _ => {
                let loaded = self.load(value);
                self.temporary_holding(loaded)
            }
        }
    }

    /// An expression that stores a value in a new temporary, and gives its address.
    pub(super) fn temporary_holding(&mut self, value: ExprId) -> ExprId {
        let temporary = self.ir.temporary(self.ir.ty(value));
        let (store, address) = (
            self.ir.store_local(temporary, value),
            self.ir.address(temporary),
        );
        self.ir.sequence(vec![store], address)
    }

    /// A statement that converts a value and stores it in a place that is known to be assignable.
    pub(super) fn store(&mut self, target: Value, value: Value) -> ExprId {
        let span = self.ir.span;
        let value = self.convert(value, target.ty);
        let value = self.load(value);
        match target.form {
            Form::Character { string, index, .. } => self
                .ir
                .at(span)
                .op(Op::SetChar { first: 1 }, (string, index, value)),
            Form::Place { address, .. } => self.ir.at(span).store(address, value),
            _ => value,
        }
    }

    pub(super) fn emit_store(&mut self, target: Value, value: Value) {
        let statement = self.store(target, value);
        self.ir.emit(statement);
    }

    /// Two expressions for one value. The second can follow the first any number of times, as long as
    /// no variable changes.
    pub(super) fn shared(&mut self, value: ExprId) -> (ExprId, ExprId) {
        const SMALL: usize = 12;
        let is_small = || self.ir.body.postorder_of(vec![value]).len() <= SMALL;
        if !self.ir.body[value]
            .effects
            .any(Effects::WRITES | Effects::INPUT_OUTPUT)
            && is_small()
        {
            return (value, self.ir.duplicate(value));
        }
        self.pinned(value)
    }

    /// Like [`Self::shared`], whatever changes in between.
    pub(super) fn pinned(&mut self, value: ExprId) -> (ExprId, ExprId) {
        let temporary = self.ir.temporary(self.ir.ty(value));
        let store = self.ir.store_local(temporary, value);
        (
            self.ir.sequence(vec![store], temporary),
            self.ir.value(temporary),
        )
    }

    /// Two values for one place, of which the first must be evaluated first. Its indexes are evaluated once.
    pub(super) fn twice(
        &mut self,
        place: Value,
        split: fn(&mut Self, ExprId) -> (ExprId, ExprId),
    ) -> (Value, Value) {
        let (first, second) = match place.form {
            Form::Place { address, root } => {
                let (address, again) = split(self, address);
                (
                    Form::Place { address, root },
                    Form::Place {
                        address: again,
                        root,
                    },
                )
            }
            Form::Character {
                string,
                index,
                root,
            } => {
                let ((string, string_again), (index, index_again)) =
                    (split(self, string), split(self, index));
                (
                    Form::Character {
                        string,
                        index,
                        root,
                    },
                    Form::Character {
                        string: string_again,
                        index: index_again,
                        root,
                    },
                )
            }
            _ => (Form::Nothing, Form::Nothing),
        };
        (
            Value {
                form: first,
                ..place
            },
            Value {
                form: second,
                ..place
            },
        )
    }

    /// Like [`plc_middle::Builder::conditional`], but gives one arm if the condition is a constant.
    pub(super) fn choose(
        &mut self,
        condition: ExprId,
        then: impl plc_middle::Operand,
        otherwise: impl plc_middle::Operand,
    ) -> ExprId {
        match self.ir.body.ordinal(condition) {
            Some(0) => self.ir.value(otherwise),
            Some(_) => self.ir.value(then),
            None => self.ir.conditional(condition, then, otherwise),
        }
    }
}
