//! `try`, `raise`, and the classes of exceptions.
//!
//! The handlers of an `except` become one row of tests:
//!
//! ```text
//! on e: EDivByZero do s      =>      if caught is EDivByZero then begin e := caught; s end else pass it on
//! ```
//!
//! An exception carries its *ancestry*, such as `.TObject.Exception.EAbort.`, in which `is` looks for a
//! class's tag. So the library can raise one without knowing the program's classes.

use cranelift_entity::EntityRef;
use plc_frontend::mistakes::wrong_kind_of_name;
use plc_middle::Span;

use super::Checker;
use super::jumps::Enclosure;
use super::statements::NOTHING;
use super::values::{Form, Value};
use crate::mistakes;
use crate::standard::{ROOT_CLASS, parent_class};
use crate::syntax::{self, Handler, Handlers, Operator};
use crate::typed::{Condition, StatementId, StatementKind, VariableId, VariableKind};
use crate::types::{Class, ClassId, Shape, Ty};

/// A handler that the walk is inside.
pub(super) struct Handling {
    exception: VariableId,
    /// Whether it has had a `try` of its own, after which its own exception is not the last that was caught.
    has_tried: bool,
}

impl Checker<'_> {
    pub(super) fn standard_class(&mut self, name: &str) -> ClassId {
        let known = self
            .types
            .classes
            .iter()
            .find(|(_, class)| class.tag == name);
        if let Some((id, _)) = known {
            return id;
        }
        let parent = parent_class(name).map(|parent| self.standard_class(parent));
        self.types.classes.push(Class {
            name: name.to_owned(),
            parent,
            tag: name.to_owned(),
        })
    }

    pub(super) fn own_class(&mut self, name: Span, parent: syntax::ExprId) -> Ty {
        let Some(parent) = self.class_named(parent) else {
            return Ty::ERROR;
        };
        let name = self.text(name).to_owned();
        let tag = format!("{name}#{}", self.types.classes.next_key().index());
        let class = self.types.classes.push(Class {
            name,
            parent: Some(parent),
            tag,
        });
        self.types.intern(Shape::Class(class))
    }

    /// None after an error.
    fn class_named(&mut self, name: syntax::ExprId) -> Option<ClassId> {
        let value = self.callee(name);
        match self.types[value.ty] {
            Shape::Class(class) if value.is_type() => return Some(class),
            Shape::Error => {}
            _ => {
                let error = wrong_kind_of_name(
                    self.text(value.span),
                    value.span,
                    value.kind_of_name(),
                    "a class of exceptions",
                );
                self.report(error);
            }
        }
        None
    }

    /// `class.Create(message)`
    pub(super) fn new_exception(&mut self, class: ClassId, message: Value, span: Span) -> Value {
        let mut ancestry = ".".to_owned();
        for ancestor in self.types.ancestry(class) {
            ancestry = format!(".{}{ancestry}", self.types.classes[ancestor].tag);
        }
        let name = Value::string(&self.types.classes[class].name, span);
        let message = self.convert(message, Ty::STRING);
        let ty = self.types.intern(Shape::Class(class));
        self.library_call(
            "new_exception",
            vec![Value::string(&ancestry, span), name, message],
            ty,
            span,
        )
    }

    fn is_of_class(&mut self, exception: Value, class: ClassId, span: Span) -> Value {
        let tag = self.tag_of(class, span);
        self.library_call("is_of_class", vec![exception, tag], Ty::BOOLEAN, span)
    }

    fn tag_of(&self, class: ClassId, span: Span) -> Value {
        Value::string(&format!(".{}.", self.types.classes[class].tag), span)
    }

    /// `is` or `as`.
    pub(super) fn class_test(
        &mut self,
        left: syntax::ExprId,
        operator: Operator,
        right: syntax::ExprId,
        span: Span,
    ) -> Value {
        let exception = self.exception(left);
        let Some(class) = self.class_named(right) else {
            return Value::error(span);
        };
        match operator {
            Operator::Is => self.is_of_class(exception, class, span),
            _ => self.as_class(exception, class, span),
        }
    }

    pub(super) fn as_class(&mut self, exception: Value, class: ClassId, span: Span) -> Value {
        let tag = self.tag_of(class, span);
        let ty = self.types.intern(Shape::Class(class));
        self.library_call("as_class", vec![exception, tag], ty, span)
    }

    fn exception(&mut self, expr: syntax::ExprId) -> Value {
        let value = self.callee(expr);
        match self.types[value.ty] {
            Shape::Class(_) if value.is_type() => self.fail(mistakes::class_for_exception(
                self.text(value.span),
                value.span,
            )),
            _ => {
                let value = self.settle(value);
                match self.types[value.ty] {
                    Shape::Class(_) => value,
                    _ => self.mismatch(&value, "an exception"),
                }
            }
        }
    }

    /// One part of a `try`.
    fn guarded(&mut self, part: syntax::StatementId) -> StatementId {
        let enclosure = Enclosure::Guarded(self.syntax.statements[part].span);
        self.in_branch(|this| this.enclosed(enclosure, |this| this.statement(part)))
    }

    fn note_try(&mut self) {
        if let Some(handling) = self.frame().handling.last_mut() {
            handling.has_tried = true;
        }
    }

    pub(super) fn try_finally(
        &mut self,
        body: syntax::StatementId,
        cleanup: syntax::StatementId,
    ) -> StatementKind {
        self.note_try();
        let body = self.guarded(body);

        let cleanup = self.guarded(cleanup);
        StatementKind::TryFinally { body, cleanup }
    }

    pub(super) fn try_except(
        &mut self,
        body: syntax::StatementId,
        handlers: &Handlers,
        span: Span,
    ) -> StatementKind {
        self.note_try();
        let body = self.guarded(body);
        let root = self.standard_class(ROOT_CLASS);
        let ty = self.types.intern(Shape::Class(root));
        let exception = self.new_variable("", span, ty, VariableKind::Local);

        let mut choices = Vec::new();
        for handler in &handlers.chosen {
            choices.extend(self.handler(handler, exception));
        }
        if let Some(otherwise) = handlers.otherwise {
            choices.push((root, self.handling(exception, otherwise)));
        }

        let caught = self.variable(exception, span);
        let exception = self.node_of(caught.clone());
        let mut handler = self.add_statement(StatementKind::PassOn { exception }, span);
        for (class, then) in choices.into_iter().rev() {
            let test = self.is_of_class(caught.clone(), class, Span::NONE);
            let condition = Condition {
                value: self.read(test),
                span: Span::NONE,
            };
            handler = self.add_statement(
                StatementKind::If {
                    condition,
                    then,
                    otherwise: Some(handler),
                },
                Span::NONE,
            );
        }
        StatementKind::TryExcept {
            body,
            exception,
            handler,
        }
    }

    /// The class that it takes, and what it does. None after an error.
    fn handler(
        &mut self,
        handler: &Handler,
        exception: VariableId,
    ) -> Option<(ClassId, StatementId)> {
        let class = self.class_named(handler.class);
        let ty = class.map_or(Ty::ERROR, |class| self.types.intern(Shape::Class(class)));
        let span = self.span_of(handler.class);
        let mut statements = Vec::new();
        self.scopes.open();
        if let Some(name) = handler.variable {
            let variable = self.declare_variable(name.span, ty, VariableKind::Local);
            let place = self.variable(variable, name.span);
            let caught = self.variable(exception, span).with_type(ty);
            statements.push(self.assignment(place, caught, span));
        }
        statements.push(self.handling(exception, handler.body));
        self.scopes.close();
        Some((
            class?,
            self.add_statement(StatementKind::Sequence(statements), span),
        ))
    }

    fn handling(&mut self, exception: VariableId, body: syntax::StatementId) -> StatementId {
        self.frame().handling.push(Handling {
            exception,
            has_tried: false,
        });
        let body = self.guarded(body);
        if self
            .frame()
            .handling
            .pop()
            .is_some_and(|inner| inner.has_tried)
        {
            self.note_try();
        }
        body
    }

    pub(super) fn raise(&mut self, exception: Option<syntax::ExprId>, span: Span) -> StatementKind {
        self.note_early_exit();
        let exception = match (exception, self.frame().handling.last()) {
            (Some(exception), _) => self.exception(exception),
            (
                None,
                Some(&Handling {
                    exception,
                    has_tried,
                }),
            ) => {
                let caught = self.variable(exception, span);
                if !has_tried {
                    return StatementKind::PassOn {
                        exception: self.read(caught),
                    };
                }
                caught
            }
            (None, None) => self.fail(mistakes::nothing_to_raise(span)),
        };
        match self
            .library_call("raise", vec![exception], Ty::VOID, span)
            .form
        {
            Form::Statement(call) => StatementKind::Sequence(vec![call]),
            _ => NOTHING,
        }
    }
}
