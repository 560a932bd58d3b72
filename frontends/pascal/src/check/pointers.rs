//! `@` and `^`.

use plc_frontend::mistakes::unsupported;
use plc_middle::Span;

use super::Checker;
use super::values::{Form, Root, Value};
use crate::syntax;
use crate::typed::{ExprId, ExprKind, VariableKind};
use crate::types::{Shape, Ty};
use crate::{mistakes, refusals};

impl Checker<'_> {
    pub(super) fn dereference(&mut self, pointer: Value, span: Span) -> Value {
        if self.types.is_file(pointer.ty) {
            return self.buffer_variable(pointer, true, span);
        }
        let Shape::Pointer(id) = self.types[pointer.ty] else {
            return self.mismatch(&pointer, "a pointer");
        };
        let pointer = self.read(pointer);
        self.place(
            ExprKind::Dereference { pointer },
            Root::Heap,
            self.types.targets[id],
            span,
        )
    }

    pub(super) fn address_of(&mut self, operand: syntax::ExprId, span: Span) -> Value {
        let value = self.callee(operand);
        self.note_set(&value);
        let place = match value.form {
            _ if value.is_error() => return value,
            Form::Routines { overloads, .. } => {
                return Value::new(
                    Form::Routines {
                        overloads,
                        is_address: true,
                    },
                    Ty::VOID,
                    span,
                );
            }
            Form::Place { expr, .. }
                if matches!(self.typed.exprs[expr].kind, ExprKind::Character { .. }) =>
            {
                return self.fail(unsupported(refusals::RAW_MEMORY, span));
            }
            Form::Place { expr, .. }
                if value.is_variable() && !matches!(self.types[value.ty], Shape::Open(_)) =>
            {
                expr
            }
            _ => return self.fail(mistakes::no_address(value.span)),
        };
        if !self.types.is_plain(value.ty) && !self.is_whole_object(place) {
            return self.fail(unsupported(
                "pointers to variables of procedural types",
                span,
            ));
        }
        self.facts.features.takes_addresses = true;
        if let Some(variable) = value.variable() {
            self.typed.variables[variable].is_addressed = true;
        }
        let ty = self.types.pointer_to(value.ty);
        self.computed(ExprKind::AddressOf { place }, ty, span)
    }

    /// Whether a place is all of an object in the heap, as a local is once its address is taken.
    fn is_whole_object(&self, place: ExprId) -> bool {
        match self.typed.exprs[place].kind {
            ExprKind::Dereference { .. } => true,
            ExprKind::Variable(variable) => match self.typed.variables[variable].kind {
                VariableKind::Local | VariableKind::Result => true,
                VariableKind::Parameter(passing) => !passing.is_reference(),
                VariableKind::Global | VariableKind::Standard => false,
            },
            _ => false,
        }
    }
}
