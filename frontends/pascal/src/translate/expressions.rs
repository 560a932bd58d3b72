//! From the syntax of an expression to a value.

use plc_frontend::mistakes::{number_too_large, type_mismatch, wrong_kind_of_name};
use plc_frontend::syntax::NodeId;
use plc_middle::{Constant, ExprId, Span, recurse};

use super::Translator;
use super::names::Entity;
use super::values::{Form, Value};
use crate::syntax::{Kind, Operator};
use crate::types::Ty;
use crate::{literals, mistakes};

impl Translator<'_> {
    /// An expression that must be a value. A routine's bare name is called.
    pub(super) fn value(&mut self, node: NodeId) -> Value {
        let value = self.evaluate(node);
        self.settle(value)
    }

    pub(super) fn value_as(&mut self, node: NodeId, ty: Ty) -> ExprId {
        let value = self.value(node);
        self.load_as(value, ty)
    }

    pub(super) fn load_as(&mut self, value: Value, ty: Ty) -> ExprId {
        let value = self.convert(value, ty);
        self.load(value)
    }

    pub(super) fn settle(&mut self, value: Value) -> Value {
        let (span, text) = (value.span, self.source.slice(value.span));
        let value = match value.form {
            Form::Routines {
                is_address: true, ..
            } => return self.routine_value(value, None),
            Form::Routines { .. } | Form::Intrinsic(_) => self.call(value, &[], span),
            Form::Type | Form::Unit(_) if !value.is_error() => self.fail(wrong_kind_of_name(
                text,
                span,
                value.kind_of_name(),
                "a value",
            )),
            _ => value,
        };
        if matches!(
            value,
            Value {
                ty: Ty::VOID,
                form: Form::Nothing,
                ..
            }
        ) {
            self.fail(mistakes::no_value(span))
        } else {
            value
        }
    }

    /// Like [`Self::evaluate`], but a function's own name is the function, not its result.
    pub(super) fn callee(&mut self, node: NodeId) -> Value {
        if self.is(node, Kind::Name) {
            self.name(node, false)
        } else {
            self.evaluate(node)
        }
    }

    /// Like [`Self::evaluate`], but a function's own name is its result in every mode.
    pub(super) fn designator(&mut self, node: NodeId) -> Value {
        if self.is(node, Kind::Name) {
            self.name(node, true)
        } else {
            self.evaluate(node)
        }
    }

    /// An expression that may also be a type, a unit, or a routine that is not called yet.
    pub(super) fn evaluate(&mut self, node: NodeId) -> Value {
        let (span, [first, second]) = (self.span(node), self.tree.parts(node));
        recurse(|| match self.tree.kind(node) {
            _ if span.start == span.end => Value::error(span),
            Some(Kind::Name) => self.name(node, !self.settings.is_borland),
            Some(Kind::Integer) => match literals::integer(self.text(node)) {
                Some(value) => Value::integer(value, span),
                None => self.fail(number_too_large(span)),
            },
            Some(Kind::Real) => match self
                .text(node)
                .parse()
                .ok()
                .filter(|real: &f64| real.is_finite())
            {
                Some(real) => Value::constant(Constant::Real(real), Ty::REAL, span),
                None => self.fail(mistakes::real_too_large(span)),
            },
            Some(Kind::Text) => self.text_literal(node),
            Some(Kind::PointerTo)
                if self.text(node).len() == 2 && self.text(node).ends_with(char::is_alphabetic) =>
            {
                self.text_literal(node)
            }
            Some(Kind::Unary(Operator::Minus))
                if self.text(first).parse() == Ok(i64::MIN.unsigned_abs()) =>
            {
                Value::integer(i64::MIN, span)
            }
            Some(Kind::Unary(operator)) => {
                let operand = self.value(first);
                self.unary(operator, operand, span)
            }
            Some(Kind::Binary) => self.binary_expression(node),
            Some(Kind::Group) if self.tree.children(node).len() == 1 => Value {
                span,
                ..self.value(first)
            },
            Some(Kind::Brackets) => self.brackets(node),
            Some(Kind::AddressOf) => self.address_of(first, span),
            Some(Kind::Call) => {
                let callee = self.callee(first);
                self.call(callee, self.tree.children(second), span)
            }
            Some(Kind::Index) => self.indexed(first, second, span),
            Some(Kind::Field) => self.selected(first, second, span),
            Some(Kind::Deref) => {
                let pointer = self.selection_base(first);
                self.dereference(pointer, span)
            }
            Some(Kind::Formatted) => self.fail(mistakes::misplaced_width(span)),
            Some(Kind::Range) => self.fail(mistakes::misplaced_range(span)),
            Some(Kind::PointerTo) => self.fail(mistakes::prefix_caret(span)),
            _ => self.fail(mistakes::misplaced_list(span)),
        })
    }

    /// Inside a function, its name is its result if `prefers_result`.
    pub(super) fn name(&mut self, node: NodeId, prefers_result: bool) -> Value {
        let entity = self.look_up(node);
        if let (Entity::Routines(overloads), true) = (&entity, prefers_result)
            && let Some(frame) = self
                .frames
                .iter()
                .rfind(|frame| frame.routine.is_some_and(|own| overloads.contains(&own)))
            && let Some(result) = frame.result
        {
            return self.variable(result, self.span(node));
        }
        self.meaning(entity, self.span(node))
    }

    pub(super) fn meaning(&mut self, entity: Entity, span: Span) -> Value {
        let (ty, form) = match entity {
            Entity::Broken => return Value::error(span),
            Entity::Variable(variable) => return self.variable(variable, span),
            Entity::Label(_) => {
                return self.fail(wrong_kind_of_name(
                    self.source.slice(span),
                    span,
                    "a label",
                    "a value",
                ));
            }
            Entity::Constant(ty, known) => (ty, Form::Known(known)),
            Entity::Type(ty) => (ty, Form::Type),
            Entity::Field {
                record,
                root,
                index,
                ty,
            } => (
                ty,
                Form::Place {
                    address: self.ir.at(span).field(record, index),
                    root,
                },
            ),
            Entity::Routines(overloads) => (
                Ty::VOID,
                Form::Routines {
                    overloads,
                    is_address: false,
                },
            ),
            Entity::Intrinsic(intrinsic) => (Ty::VOID, Form::Intrinsic(intrinsic)),
            Entity::Unit(unit) => (Ty::VOID, Form::Unit(unit)),
        };
        Value { ty, span, form }
    }

    fn text_literal(&mut self, node: NodeId) -> Value {
        let (span, written) = (self.span(node), self.text(node));
        let Some(text) = literals::text(written) else {
            return self.fail(mistakes::bad_character_code(span));
        };
        if written.contains("\\n") && !written.contains(":\\") {
            self.report(mistakes::backslash_n(span));
        }
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (Some(only), None) => Value::constant(Constant::Char(only), Ty::CHAR, span),
            _ => Value::constant(Constant::String(text.into()), Ty::STRING, span),
        }
    }

    fn brackets(&mut self, node: NodeId) -> Value {
        let written = self.tree.children(node);
        let element = |&element: &NodeId| match self.tree.parts(element) {
            [low, high] if self.is(element, Kind::Range) => {
                (self.value(low), Some(self.value(high)))
            }
            _ => (self.value(element), None),
        };
        let elements: Vec<_> = written.iter().map(element).collect();
        let is_broken = elements
            .iter()
            .any(|(low, high)| low.is_error() || high.as_ref().is_some_and(Value::is_error));
        Value {
            ty: if is_broken { Ty::ERROR } else { Ty::VOID },
            span: self.span(node),
            form: Form::Brackets(elements),
        }
    }

    /// With its article.
    pub(super) fn describe(&self, value: &Value) -> String {
        match value.form {
            Form::Brackets(_) => "a list in brackets".to_owned(),
            Form::Routines { .. } | Form::Intrinsic(_) | Form::Type | Form::Unit(_) => {
                value.kind_of_name().to_owned()
            }
            _ => self.types.describe(value.ty),
        }
    }

    /// Reports that a value is not what is `expected`, unless it has had its error.
    pub(super) fn mismatch(&mut self, value: &Value, expected: &str) -> Value {
        if !value.is_error() {
            self.report(type_mismatch(value.span, expected, &self.describe(value)));
        }
        Value::error(value.span)
    }

    pub(super) fn require_ordinal(&mut self, value: Value) -> Value {
        match self.types.ordinal(value.ty) {
            Some(_) => value,
            None => self.mismatch(&value, "an integer, a char, a boolean or an enumeration"),
        }
    }
}
