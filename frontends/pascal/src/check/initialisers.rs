//! The values of typed constants and initialised variables, which become assignments at the start of
//! a routine.

use plc_middle::{Constant, Span};

use super::Checker;
use super::values::{Form, Value};
use crate::mistakes;
use crate::syntax::{self, ExprKind};
use crate::typed::{self, RoutineId, StatementKind};
use crate::types::{Shape, Ty};

impl Checker<'_> {
    /// The place is still zero when the assignments run, at the start of `routine`.
    pub(super) fn initialise(&mut self, routine: RoutineId, place: Value, initial: syntax::ExprId) {
        let expr = &self.syntax.exprs[initial];
        let span = expr.span;
        match (self.types[place.ty], &expr.kind) {
            (Shape::Error, _) => {}
            (Shape::Array { element, .. }, ExprKind::Parentheses { items }) => {
                let Some(bounds) = self.types.bounds(place.ty) else {
                    return;
                };
                if bounds.count() != items.len() as u64 {
                    return self.report(mistakes::wrong_element_count(
                        bounds.count(),
                        items.len(),
                        span,
                    ));
                }
                self.initialise_elements(routine, place, element, bounds.low, items);
            }
            (Shape::Dynamic(element), ExprKind::Parentheses { items }) => {
                let array = self.node_of(place.clone());
                let length = self.node_of(Value::integer(items.len() as i64, span));
                self.add_initialiser(
                    routine,
                    StatementKind::SetLength {
                        array,
                        lengths: vec![length],
                    },
                    span,
                );
                self.initialise_elements(routine, place, element, 0, items);
            }
            (Shape::Record(_), ExprKind::Parentheses { items }) if items.is_empty() => {}
            (Shape::Record(_), ExprKind::FieldValues { fields }) => {
                for given in fields {
                    let field = self.field(place.clone(), given.name, span);
                    self.initialise(routine, field, given.value);
                }
            }
            _ => self.initialise_whole(routine, place, initial),
        }
    }

    fn initialise_elements(
        &mut self,
        routine: RoutineId,
        array: Value,
        element: Ty,
        first: i64,
        items: &[syntax::ExprId],
    ) {
        let Form::Place { expr: array, root } = array.form else {
            return;
        };
        for (offset, &item) in (0..).zip(items) {
            let span = self.span_of(item);
            let index = self.node_of(Value::integer(first + offset, span));
            let kind = typed::ExprKind::Element {
                array,
                index,
                is_checked: false,
            };
            let place = self.place(kind, root, element, span);
            self.nested(span, |this| this.initialise(routine, place, item));
        }
    }

    fn initialise_whole(&mut self, routine: RoutineId, place: Value, initial: syntax::ExprId) {
        let value = self.value_for(initial, place.ty);
        let is_address = matches!(self.syntax.exprs[initial].kind, ExprKind::AddressOf { .. });
        if !is_constant(&value) && !is_address {
            return self.report(mistakes::not_constant(value.span));
        }
        let value = self.convert(value, place.ty);
        if value.as_constant() == Some(&Constant::Nil) || value.as_ordinal() == Some(0) {
            return;
        }
        let span = value.span;
        let target = self.node_of(place);
        let value = self.read(value);
        self.add_initialiser(routine, StatementKind::Assign { target, value }, span);
    }

    fn add_initialiser(&mut self, routine: RoutineId, kind: StatementKind, span: Span) {
        let statement = self.add_statement(kind, span);
        self.typed.routines[routine].body.push(statement);
    }
}

fn is_constant(value: &Value) -> bool {
    match &value.form {
        Form::Brackets(elements) => elements
            .iter()
            .all(|element| element.bounds().all(is_constant)),
        Form::Known(_) | Form::Routines { .. } => true,
        _ => value.is_error(),
    }
}
