//! The standard routines that take arrays of any type, and most of them strings too.

use plc_frontend::mistakes::unsupported;
use plc_frontend::syntax::NodeId;
use plc_middle::{Builder, ExprId, Held, Mode, Op, Span};

use super::{Intrinsic, Unit};
use crate::syntax::Operator;
use crate::translate::Translator;
use crate::translate::names::Entity;
use crate::translate::values::{Form, Value};
use crate::types::{Base, Shape, Ty};
use crate::{mistakes, refusals};

impl Translator<'_> {
    /// `low`, `high` or `length`. What has a fixed size is not evaluated.
    pub(super) fn measure(&mut self, intrinsic: Intrinsic, argument: NodeId, span: Span) -> Value {
        let value = match self.designator(argument) {
            value @ Value {
                form: Form::Type, ..
            } => value,
            value => self.settle(value),
        };
        let (is_low, is_length, is_type) = (
            intrinsic == Intrinsic::Low,
            intrinsic == Intrinsic::Length,
            matches!(value.form, Form::Type),
        );
        let length = match self.types[value.ty] {
            Shape::Array { .. }
                if let Some(bounds) = self.types.bounds(value.ty).filter(|_| is_length) =>
            {
                return Value::integer(bounds.count() as i64, span);
            }
            Shape::Array { index: ty, .. } | Shape::Set(ty) if !is_length => {
                return self.bound_of(ty, is_low, span);
            }
            Shape::Ordinal(_) if !is_length => return self.bound_of(value.ty, is_low, span),
            Shape::String { capacity } if is_low => {
                return Value::integer(capacity.is_none().into(), span);
            }
            Shape::String {
                capacity: Some(capacity),
            } if !is_length => {
                return Value::integer(capacity.into(), span);
            }
            Shape::Dynamic(_) | Shape::Open(_) if is_low => return Value::integer(0, span),
            Shape::Open(_) => self.open_parts(value)[2],
            Shape::Dynamic(_) if !is_type => {
                let array = self.load(value);
                self.ir.at(span).op(Op::Count, (array,))
            }
            _ if self.types.is_textual(value.ty) && !is_type => {
                let text = self.load_as(value, Ty::STRING);
                let length = self.ir.at(span).folded(Op::Length, (text,));
                return self.computed(length, Ty::INTEGER, span);
            }
            _ => {
                return self.mismatch(
                    &value,
                    if is_length {
                        "a string or an array"
                    } else {
                        "an array, a string or an ordinal type"
                    },
                );
            }
        };
        let result = if is_length {
            length
        } else {
            self.ir.at(span).op(Op::Sub(Mode::Exact), (length, 1))
        };
        self.computed(result, Ty::INTEGER, span)
    }

    fn bound_of(&mut self, ty: Ty, is_low: bool, span: Span) -> Value {
        let Some(bounds) = self.types.ordinal(ty) else {
            return Value::integer(0, span);
        };
        let ordinal = self.ir.value(if is_low { bounds.low } else { bounds.high });
        self.with_ordinal(ordinal, self.types.whole(ty), span)
    }

    /// `SetLength`, `Concat`, `Copy`, `Insert` or `Delete`. On strings, all but `Concat` are ordinary routines.
    pub(super) fn sequence_routine(
        &mut self,
        intrinsic: Intrinsic,
        name: Span,
        arguments: &[NodeId],
        span: Span,
    ) -> Value {
        let position = usize::from(intrinsic == Intrinsic::Insert);
        let mut values: Vec<_> = arguments
            .iter()
            .map(|&argument| self.value(argument))
            .collect();
        let (ty, element) = (values[position].ty, self.types.element(values[position].ty));
        let is_array = match self.types[ty] {
            Shape::Open(_) => intrinsic == Intrinsic::Copy,
            shape => matches!(shape, Shape::Dynamic(_)),
        };
        let Some(element) = element.filter(|_| is_array) else {
            if intrinsic == Intrinsic::Concat {
                let first = self.convert(values.remove(0), Ty::STRING);
                return values.into_iter().fold(first, |joined, next| {
                    let next = self.convert(next, Ty::STRING);
                    self.binary(joined, Operator::Plus, next, span)
                });
            }
            let Entity::Routines(routines) =
                self.standard_routines(Unit::System, &format!("{intrinsic:?}"))
            else {
                return Value::error(span);
            };
            return self.call_overload(name, &routines, values, span);
        };
        let (open, dynamic) = (
            self.types.intern(Shape::Open(element)),
            self.types.intern(Shape::Dynamic(element)),
        );
        let elements = |this: &mut Self, value| {
            let array = this.convert(value, open);
            this.open_parts(array).to_vec()
        };
        let integers = |this: &mut Self, values: Vec<Value>| {
            values
                .into_iter()
                .map(|value| this.load_as(value, Ty::INT64))
                .collect::<Vec<_>>()
        };
        if intrinsic == Intrinsic::Concat {
            return self.new_array(dynamic, span, |this, array| {
                let append = |value| {
                    let arguments =
                        [vec![this.ir.duplicate(array)], elements(this, value)].concat();
                    this.runtime("append_elements", arguments)
                };
                values.into_iter().map(append).collect()
            });
        }
        let (numbers, array) = (values.split_off(position + 1), values.remove(position));
        if intrinsic == Intrinsic::Copy {
            let defaults = [0, i32::MAX.into()]
                .into_iter()
                .skip(numbers.len())
                .map(|default| Value::integer(default, span));
            let (source, numbers) = (
                elements(self, array),
                integers(self, numbers.into_iter().chain(defaults).collect()),
            );
            return self.new_array(dynamic, span, |this, array| {
                vec![this.runtime("copy_part", [vec![array], source, numbers].concat())]
            });
        }
        let array = self.assignable(array);
        self.note_set(array.root());
        let source = values.pop().map(|value| elements(self, value));
        let (array, numbers) = (self.address(array), integers(self, numbers));
        self.ir.at(span);
        match source {
            Some(source) => {
                let fresh = self.new_array(dynamic, span, |_, _| Vec::new());
                let fresh = self.address(fresh);
                self.emit_runtime(
                    "insert_elements",
                    [source, vec![array], numbers, vec![fresh]].concat(),
                );
            }
            None if intrinsic == Intrinsic::Delete => {
                self.emit_runtime("delete_elements", [vec![array], numbers].concat())
            }
            None if (1..numbers.len())
                .try_fold(element, |inner, _| self.dynamic_element(inner))
                .is_none() =>
            {
                self.report(mistakes::too_many_lengths(&self.types.spell(ty), span));
            }
            None if let [length] = numbers[..] => self.ir.emit_op(Op::Resize, (array, length)),
            None => {
                let (array, lengths) = (
                    self.ir.hold(array),
                    numbers
                        .into_iter()
                        .map(|length| self.ir.hold(length))
                        .collect::<Vec<_>>(),
                );
                resize(&mut self.ir, array, &lengths);
            }
        }
        Value::void(span)
    }

    fn dynamic_element(&self, ty: Ty) -> Option<Ty> {
        if let Shape::Dynamic(element) = self.types[ty] {
            Some(element)
        } else {
            None
        }
    }

    /// Only the form that does not depend on how values are laid out in bytes.
    pub(super) fn fill_char(&mut self, arguments: &[NodeId], span: Span) {
        let ([size_of, measured], place) =
            (self.tree.parts(arguments[1]), self.target(arguments[0]));
        let measured = match *self.tree.children(measured) {
            [measured] if self.key(size_of) == "sizeof" => Some(self.designator(measured).ty),
            _ => None,
        };
        let is_whole = measured.is_some_and(|measured| self.types.same(measured, place.ty));
        let filler = self.value(arguments[2]);
        let filler = self.require_ordinal(filler);
        let (mut cell, mut ranges) = (place.ty, Vec::new());
        while let (Some(bounds), Some(element)) =
            (self.types.bounds(cell), self.types.element(cell))
        {
            ranges.push((bounds.low, bounds.high.saturating_add(1)));
            cell = element;
        }
        let is_bytes = self
            .types
            .ordinal(cell)
            .is_some_and(|cell| cell.count() == 256 || cell.base == Base::Boolean);
        let is_zero = filler.as_ordinal() == Some(0);
        if place.is_error() || filler.is_error() {
            return;
        } else if !is_whole || !(is_zero || is_bytes) || !matches!(place.form, Form::Place { .. }) {
            let help = "`FillChar(v, SizeOf(v), x)` works if `x` is zero, or `v` holds only booleans, chars or bytes";
            return self.report(unsupported(refusals::RAW_MEMORY, span).help(help));
        }
        self.note_set(place.root());
        let address = self.address(place);
        self.ir.at(span);
        if is_zero {
            let clear = self.ir.clear(address);
            return self.ir.emit(clear);
        }
        let (address, byte) = (self.ir.hold(address), self.cast(filler, Ty::BYTE, span));
        let filler = self.cast(byte, cell, span);
        let filler = self.load(filler);
        let (filler, address) = (self.ir.hold(filler), self.ir.value(address));
        fill(&mut self.ir, address, &ranges, filler);
    }
}

fn resize(builder: &mut Builder<'_>, array: Held, lengths: &[Held]) {
    builder.emit_op(Op::Resize, (array, lengths[0]));
    if lengths.len() > 1 {
        builder.for_range(0, lengths[0], |builder, index| {
            let row = builder.index(array, index, false);
            let row = builder.hold(row);
            resize(builder, row, &lengths[1..]);
        });
    }
}

/// `ranges` has, for each rank, its first index and the one past its last.
fn fill(builder: &mut Builder<'_>, address: ExprId, ranges: &[(i64, i64)], filler: Held) {
    let Some((&(first, end), inner)) = ranges.split_first() else {
        return builder.assign(address, filler);
    };
    builder.for_range(first, end, |builder, index| {
        let part = builder.index(address, index, false);
        fill(builder, part, inner, filler);
    });
}
