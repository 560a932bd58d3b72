//! What follows a `.` that is no field: the members of exceptions, and SysUtils' helpers for numbers
//! and strings. `n.ToString` is the routine `.ToString` of the table, with `n` as its first argument.

use plc_frontend::mistakes::wrong_argument_count;
use plc_middle::Span;

use super::Checker;
use super::routines::OverloadId;
use super::statements::NOTHING;
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::standard::Unit;
use crate::syntax::{self, Name};
use crate::typed::ExprKind;
use crate::types::{ClassId, Shape, Ty};

/// One that is still to be called.
#[derive(Clone)]
pub(super) enum Method {
    Helper {
        receiver: Value,
        overloads: Vec<OverloadId>,
    },
    Create(ClassId),
    CreateFormatted(ClassId),
    /// Memory is reclaimed anyway.
    Free,
}

impl Method {
    fn at(self, span: Span) -> Value {
        Value::new(Form::Method(self.into()), Ty::VOID, span)
    }
}

impl Checker<'_> {
    /// `receiver` is a class, or an exception of that class.
    pub(super) fn member_of_class(
        &mut self,
        receiver: Value,
        class: ClassId,
        name: Name,
        span: Span,
    ) -> Value {
        match (self.key(name.span), receiver.is_type()) {
            ("create", true) => Method::Create(class).at(span),
            ("createfmt", true) => Method::CreateFormatted(class).at(span),
            ("classname", true) => Value::string(&self.types.classes[class].name, span),
            ("message", false) => {
                let exception = self.read(receiver);
                self.place(
                    ExprKind::Message { exception },
                    Root::Heap,
                    Ty::STRING,
                    span,
                )
            }
            ("classname", false) => {
                self.library_call("class_name", vec![receiver], Ty::STRING, span)
            }
            ("tostring", false) => {
                self.library_call("exception_text", vec![receiver], Ty::STRING, span)
            }
            ("errorcode", false) => {
                self.library_call("error_code", vec![receiver], Ty::INTEGER, span)
            }
            ("free", false) => Method::Free.at(span),
            _ => self.fail(mistakes::unknown_member(self.text(name.span), name.span)),
        }
    }

    /// None if the receiver's type has no helpers.
    pub(super) fn helper(&mut self, receiver: &Value, name: Name, span: Span) -> Option<Value> {
        if !matches!(
            self.types[receiver.ty],
            Shape::Ordinal(_) | Shape::Real(_) | Shape::String { .. }
        ) {
            return None;
        }
        let overloads =
            self.standard_overloads(Unit::SysUtils, &format!(".{}", self.key(name.span)));
        let text = self.text(name.span);
        Some(
            match (overloads.is_empty(), self.units.has(Unit::SysUtils)) {
                (true, _) => return None,
                (false, false) => self.fail(mistakes::unit_not_used(
                    text,
                    Unit::SysUtils.name(),
                    name.span,
                )),
                (false, true) => Method::Helper {
                    receiver: receiver.clone(),
                    overloads,
                }
                .at(span),
            },
        )
    }

    pub(super) fn call_method(
        &mut self,
        method: Method,
        name: Span,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let wanted = match (method, arguments) {
            (
                Method::Helper {
                    receiver,
                    overloads,
                },
                _,
            ) => {
                let mut values = vec![receiver];
                values.extend(arguments.iter().map(|&argument| self.value(argument)));
                return self.call_overload(name, &overloads, values, span);
            }
            (Method::Create(class), &[message]) => {
                let message = self.value(message);
                return self.new_exception(class, message, span);
            }
            (Method::CreateFormatted(class), &[pattern, list]) => {
                let message = self.format(pattern, list, span);
                return self.new_exception(class, message, span);
            }
            (Method::Free, []) => return self.action(NOTHING, span),
            (Method::Create(_), _) => "1 argument",
            (Method::CreateFormatted(_), _) => "2 arguments",
            (Method::Free, _) => "no arguments",
        };
        self.fail(wrong_argument_count(
            self.text(name),
            span,
            wanted,
            arguments.len(),
        ))
    }
}
