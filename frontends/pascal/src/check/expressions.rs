//! From the syntax of an expression to a value.

use plc_frontend::mistakes::{number_too_large, type_mismatch, wrong_kind_of_name};
use plc_middle::{Constant, Span};

use super::Checker;
use super::names::Entity;
use super::values::{Form, Listed, Value};
use crate::syntax::{ExprId, ExprKind, Operator};
use crate::types::{Shape, Ty};
use crate::{literals, mistakes, typed};

/// What a function's name means inside its own body.
#[derive(Clone, Copy, PartialEq)]
enum OwnName {
    Function,
    Result,
}

impl Checker<'_> {
    /// An expression that must be a value. A routine's bare name is called.
    pub(super) fn value(&mut self, expr: ExprId) -> Value {
        let value = self.evaluate(expr);
        self.settle(value)
    }

    /// Like [`Self::value`], but a routine is not called where the type `wanted` may take it as it is.
    pub(super) fn value_for(&mut self, expr: ExprId, wanted: Ty) -> Value {
        match self.types[wanted] {
            Shape::Routine(_) | Shape::Error => self.evaluate(expr),
            _ => self.value(expr),
        }
    }

    pub(super) fn value_as(&mut self, expr: ExprId, ty: Ty) -> typed::ExprId {
        let value = self.value(expr);
        self.read_as(value, ty)
    }

    /// Calls what is still a routine, and refuses what is no value.
    pub(super) fn settle(&mut self, value: Value) -> Value {
        let span = value.span;
        let value = match value.form {
            Form::Routines {
                is_address: true, ..
            } => return self.routine_value(value, None),
            Form::Routines { .. } | Form::Intrinsic(_) | Form::Method(_) => {
                self.call(value, &[], span)
            }
            Form::Type | Form::Unit(_) if !value.is_error() => self.fail(wrong_kind_of_name(
                self.text(span),
                span,
                value.kind_of_name(),
                "a value",
            )),
            _ => value,
        };
        match value.form {
            Form::Statement(_) => self.fail(mistakes::no_value(span)),
            _ => value,
        }
    }

    /// Like [`Self::evaluate`], but a function's own name is the function.
    pub(super) fn callee(&mut self, expr: ExprId) -> Value {
        self.evaluate_with(expr, OwnName::Function)
    }

    /// Like [`Self::evaluate`], but a function's own name is its result in every mode.
    pub(super) fn designator(&mut self, expr: ExprId) -> Value {
        self.evaluate_with(expr, OwnName::Result)
    }

    /// A place that is about to be changed.
    pub(super) fn target(&mut self, expr: ExprId) -> Value {
        let place = self.designator(expr);
        self.assignable(place)
    }

    /// The variable of a `for`.
    pub(super) fn target_named(&mut self, name: Span) -> Value {
        let place = self.name(name, OwnName::Result);
        self.assignable(place)
    }

    /// An expression that may also be a type, a unit, or a routine that is not called yet.
    pub(super) fn evaluate(&mut self, expr: ExprId) -> Value {
        let own_name = if self.settings.dialect.calls_own_name() {
            OwnName::Function
        } else {
            OwnName::Result
        };
        self.evaluate_with(expr, own_name)
    }

    fn evaluate_with(&mut self, id: ExprId, own_name: OwnName) -> Value {
        let expr = &self.syntax.exprs[id];
        let span = expr.span;
        let value = self.nested(span, |this| match expr.kind {
            _ if span.start == span.end => Value::error(span),
            ExprKind::Name => this.name(span, own_name),
            ExprKind::Integer => match literals::integer(this.text(span)) {
                Some(value) => Value::integer(value, span),
                None => this.fail(number_too_large(span)),
            },
            ExprKind::Real => match this.text(span).parse::<f64>() {
                Ok(real) if real.is_finite() => {
                    Value::constant(Constant::Real(real), this.literal_type(real), span)
                }
                _ => this.fail(mistakes::real_too_large(span)),
            },
            ExprKind::Text => this.text_literal(span),
            ExprKind::Caret { .. } if is_control_character(this.text(span)) => {
                this.text_literal(span)
            }
            // The least integer has no positive literal to be the negative of.
            ExprKind::Unary {
                operator: Operator::Minus,
                operand,
            } if this.text(this.span_of(operand)).parse() == Ok(i64::MIN.unsigned_abs()) => {
                Value::integer(i64::MIN, span)
            }
            ExprKind::Unary { operator, operand } => {
                let operand = this.value(operand);
                this.unary(operator, operand, span)
            }
            ExprKind::Binary {
                left,
                operator: operator @ (Operator::Is | Operator::As),
                right,
                ..
            } => this.class_test(left, operator, right, span),
            ExprKind::Binary {
                left,
                operator,
                sign,
                right,
            } => this.binary_expression(left, operator, sign, right, span),
            ExprKind::Parentheses { ref items } if let [only] = items[..] => {
                this.value(only).at(span)
            }
            ExprKind::Brackets { ref elements } => this.brackets(elements, span),
            ExprKind::AddressOf { operand } => this.address_of(operand, span),
            ExprKind::Call {
                callee,
                ref arguments,
            } => {
                let callee = this.callee(callee);
                this.call(callee, arguments, span)
            }
            ExprKind::Index { array, ref indexes } => this.indexed(array, indexes, span),
            ExprKind::Field { record, name } => this.selected(record, name, span),
            ExprKind::Dereference { pointer } => {
                let pointer = this.selection_base(pointer);
                this.dereference(pointer, span)
            }
            ExprKind::Formatted { .. } => this.fail(mistakes::misplaced_width(span)),
            ExprKind::Range { .. } => this.fail(mistakes::misplaced_range(span)),
            ExprKind::Caret { .. } => this.fail(mistakes::prefix_caret(span)),
            ExprKind::Parentheses { .. } | ExprKind::FieldValues { .. } | ExprKind::Member(_) => {
                this.fail(mistakes::misplaced_list(span))
            }
        });
        value.unwrap_or_else(|| Value::error(span))
    }

    fn name(&mut self, name: Span, own_name: OwnName) -> Value {
        let entity = self.look_up(name);
        if own_name == OwnName::Result
            && let Entity::Routines(overloads) = &entity
        {
            let is_named = |routine| {
                overloads.iter().any(|&id| {
                    self.overloads[id]
                        .declared()
                        .is_some_and(|declared| declared.routine == routine)
                })
            };
            if let Some(frame) = self.frames.iter().rfind(|frame| is_named(frame.routine))
                && let Some(result) = self.typed.routines[frame.routine].result
            {
                return self.variable(result, name);
            }
        }
        self.meaning(entity, name)
    }

    pub(super) fn meaning(&mut self, entity: Entity, span: Span) -> Value {
        match entity {
            Entity::Broken => Value::error(span),
            Entity::Constant(ty, known) => Value::new(Form::Known(known), ty, span),
            Entity::Type(ty) => Value::new(Form::Type, ty, span),
            Entity::Variable(variable) => self.variable(variable, span),
            Entity::Field {
                record,
                root,
                index,
                ty,
            } => {
                let record = self.node(
                    typed::ExprKind::Opened { record },
                    self.typed.exprs[record].ty,
                    span,
                );
                self.place(typed::ExprKind::Field { record, index }, root, ty, span)
            }
            Entity::Routines(overloads) => Value::new(
                Form::Routines {
                    overloads,
                    is_address: false,
                },
                Ty::VOID,
                span,
            ),
            Entity::Intrinsic(intrinsic) => Value::new(Form::Intrinsic(intrinsic), Ty::VOID, span),
            Entity::Unit(unit) => Value::new(Form::Unit(unit), Ty::VOID, span),
            Entity::Label(_) => self.fail(wrong_kind_of_name(
                self.text(span),
                span,
                "a label",
                "a value",
            )),
        }
    }

    fn text_literal(&mut self, span: Span) -> Value {
        let written = self.text(span);
        let Some(text) = literals::text(written) else {
            return self.fail(mistakes::bad_character_code(span));
        };
        let is_windows_path = written.contains(":\\");
        if written.contains("\\n") && !is_windows_path {
            self.report(mistakes::backslash_n(span));
        }
        match text.parse() {
            Ok(only) => Value::constant(Constant::Char(only), Ty::CHAR, span),
            Err(_) => Value::constant(Constant::String(text.into()), Ty::STRING, span),
        }
    }

    fn brackets(&mut self, written: &[ExprId], span: Span) -> Value {
        let mut elements = Vec::new();
        for &element in written {
            elements.push(match self.syntax.exprs[element].kind {
                ExprKind::Range { low, high } => Listed {
                    low: self.value(low),
                    high: Some(self.value(high)),
                },
                _ => Listed {
                    low: self.value(element),
                    high: None,
                },
            });
        }
        if elements
            .iter()
            .flat_map(Listed::bounds)
            .any(Value::is_error)
        {
            return Value::error(span);
        }
        Value::new(Form::Brackets(elements), Ty::VOID, span)
    }

    /// For a message, with its article: "an integer".
    pub(super) fn describe(&self, value: &Value) -> String {
        match value.form {
            Form::Brackets(_) => "a list in brackets".to_owned(),
            Form::Routines { .. }
            | Form::Intrinsic(_)
            | Form::Method(_)
            | Form::Type
            | Form::Unit(_) => value.kind_of_name().to_owned(),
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

/// As `^M` is.
fn is_control_character(text: &str) -> bool {
    text.len() == 2 && text.ends_with(char::is_alphabetic)
}
