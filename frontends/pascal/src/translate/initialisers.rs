//! The values of typed constants and initialised variables.

use plc_frontend::syntax::NodeId;
use plc_middle::{Constant, ExprId, Op};

use super::Translator;
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::syntax::Kind;
use crate::types::{Shape, Ty};

impl Translator<'_> {
    /// The place is still zero, and its address can be repeated.
    pub(super) fn initialise(&mut self, place: Value, node: NodeId) {
        let (Form::Place { address, .. }, span) = (&place.form, self.span(node)) else {
            return;
        };
        let (address, items) = (*address, self.tree.children(node));
        self.ir.at(span);
        match (self.types[place.ty], self.tree.kind(node)) {
            (Shape::Error, _) => {}
            (Shape::Array { element, .. }, Some(Kind::Group)) => {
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
                self.initialise_elements(address, element, bounds.low, items);
            }
            (Shape::Dynamic(element), Some(Kind::Group)) => {
                let array = self.ir.duplicate(address);
                self.ir.emit_op(Op::Resize, (array, items.len() as i64));
                self.initialise_elements(address, element, 0, items);
            }
            (Shape::Record(_), Some(Kind::Group)) if items.is_empty() => {}
            (Shape::Record(_), Some(Kind::Members)) => {
                for &member in items {
                    let [name, value] = self.tree.parts(member);
                    let record =
                        Value::place(self.ir.duplicate(address), Root::Heap, place.ty, span);
                    let field = self.field(record, name, span);
                    self.initialise(field, value);
                }
            }
            _ => self.initialise_whole(place, node),
        }
    }

    fn initialise_elements(&mut self, array: ExprId, element: Ty, first: i64, items: &[NodeId]) {
        for (offset, &item) in (0..).zip(items) {
            let array = self.ir.at(self.tree.span(item)).duplicate(array);
            let address = self.ir.index(array, first + offset, false);
            self.initialise(
                Value::place(address, Root::Heap, element, self.span(item)),
                item,
            );
        }
    }

    fn initialise_whole(&mut self, place: Value, node: NodeId) {
        let value = self.evaluate(node);
        let value = if let Shape::Routine(_) = self.types[place.ty] {
            value
        } else {
            self.settle(value)
        };
        if !is_constant(&value) && !self.is(node, Kind::AddressOf) {
            return self.report(mistakes::not_constant(value.span));
        }
        let value = self.convert(value, place.ty);
        let is_zero =
            matches!(value.as_constant(), Some(Constant::Nil)) || value.as_ordinal() == Some(0);
        if !is_zero {
            self.ir.at(value.span);
            self.emit_store(place, value);
        }
    }
}

fn is_constant(value: &Value) -> bool {
    match &value.form {
        Form::Brackets(elements) => elements
            .iter()
            .all(|(low, high)| is_constant(low) && high.as_ref().is_none_or(is_constant)),
        Form::Known(_) | Form::Routines { .. } => true,
        _ => value.is_error(),
    }
}
