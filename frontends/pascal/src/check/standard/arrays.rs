//! The standard routines that take arrays of any type, and most of them strings too.

use plc_middle::{Mode, Op, Span};

use crate::check::Checker;
use crate::check::values::Value;
use crate::mistakes;
use crate::standard::{Intrinsic, Unit};
use crate::syntax::{self, Operator};
use crate::typed::{Change, ExprId, ExprKind, StatementKind};
use crate::types::{Ordinal, Shape, Ty};

const HAS_BOUNDS: &str = "an array, a string or an ordinal type";

/// What `Copy` takes for a start and a count that are left out.
const COPY_DEFAULTS: [i64; 2] = [0, i32::MAX as i64];

impl Checker<'_> {
    /// The argument of `low`, `high` or `length`, which may be a type. What has a fixed size is not
    /// evaluated.
    pub(super) fn measured(&mut self, argument: syntax::ExprId) -> Value {
        let value = self.designator(argument);
        if value.is_type() {
            value
        } else {
            self.settle(value)
        }
    }

    pub(super) fn low(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let value = self.measured(argument);
        match self.types[value.ty] {
            Shape::Array { index: ty, .. } | Shape::Set(ty) => {
                self.bound_of(ty, |range| range.low, span)
            }
            Shape::Ordinal(_) => self.bound_of(value.ty, |range| range.low, span),
            Shape::String { capacity: None } => Value::integer(1, span),
            Shape::String { .. } | Shape::Dynamic(_) | Shape::Open(_) => Value::integer(0, span),
            _ => self.mismatch(&value, HAS_BOUNDS),
        }
    }

    pub(super) fn high(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let value = self.measured(argument);
        match self.types[value.ty] {
            Shape::Array { index: ty, .. } | Shape::Set(ty) => {
                self.bound_of(ty, |range| range.high, span)
            }
            Shape::Ordinal(_) => self.bound_of(value.ty, |range| range.high, span),
            Shape::String {
                capacity: Some(capacity),
            } => Value::integer(capacity.into(), span),
            Shape::String { .. } if !value.is_type() => {
                self.apply(Op::Length, [value], Ty::INTEGER, span)
            }
            Shape::Dynamic(_) | Shape::Open(_) if !value.is_type() => {
                let length = self.array_length(value, span);
                self.apply(
                    Op::Sub(Mode::Exact),
                    [length, Value::integer(1, span)],
                    Ty::INTEGER,
                    span,
                )
            }
            _ => self.mismatch(&value, HAS_BOUNDS),
        }
    }

    pub(super) fn length(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let value = self.measured(argument);
        if let Some(bounds) = self.types.bounds(value.ty) {
            return Value::integer(bounds.count() as i64, span);
        }
        match self.types[value.ty] {
            Shape::Dynamic(_) | Shape::Open(_) if !value.is_type() => {
                self.array_length(value, span)
            }
            _ if self.types.is_textual(value.ty) && !value.is_type() => {
                let text = self.convert(value, Ty::STRING);
                self.apply(Op::Length, [text], Ty::INTEGER, span)
            }
            _ => self.mismatch(&value, "a string or an array"),
        }
    }

    pub(super) fn array_length(&mut self, array: Value, span: Span) -> Value {
        let array = self.read(array);
        self.computed(ExprKind::Length { array }, Ty::INTEGER, span)
    }

    fn bound_of(&mut self, ty: Ty, end: fn(Ordinal) -> i64, span: Span) -> Value {
        match self.types.ordinal(ty) {
            Some(range) => {
                self.with_ordinal(Value::integer(end(range), span), self.types.whole(ty))
            }
            // The elements of `[]` have no type.
            None => Value::integer(0, span),
        }
    }

    /// `SetLength`, `Concat`, `Copy`, `Insert` or `Delete`, on strings or on arrays.
    pub(super) fn sequence_routine(
        &mut self,
        intrinsic: Intrinsic,
        name: Span,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let values: Vec<_> = arguments
            .iter()
            .map(|&argument| self.value(argument))
            .collect();
        let subject = &values[usize::from(intrinsic == Intrinsic::Insert)];
        match (intrinsic, self.types[subject.ty]) {
            (Intrinsic::SetLength, Shape::Dynamic(_)) => self.set_length(values, span),
            (Intrinsic::Concat, Shape::Dynamic(element)) => {
                self.concat_arrays(values, element, span)
            }
            (Intrinsic::Copy, Shape::Dynamic(element) | Shape::Open(element)) => {
                self.copy_array(values, element, span)
            }
            (Intrinsic::Insert, Shape::Dynamic(element)) => {
                self.insert_elements(values, element, span)
            }
            (Intrinsic::Delete, Shape::Dynamic(_)) => self.delete_elements(values, span),
            (Intrinsic::Concat, _) => self.concat_strings(values, span),
            _ => {
                let overloads = self.standard_overloads(Unit::System, intrinsic.into());
                self.call_overload(name, &overloads, values, span)
            }
        }
    }

    fn concat_strings(&mut self, mut values: Vec<Value>, span: Span) -> Value {
        let mut joined = self.convert(values.remove(0), Ty::STRING);
        for value in values {
            let text = self.convert(value, Ty::STRING);
            joined = self.binary(joined, Operator::Plus, text, span);
        }
        joined
    }

    fn concat_arrays(&mut self, values: Vec<Value>, element: Ty, span: Span) -> Value {
        let arrays = values
            .into_iter()
            .map(|value| self.elements_of(value, element))
            .collect();
        let ty = self.types.intern(Shape::Dynamic(element));
        self.computed(ExprKind::Joined { arrays }, ty, span)
    }

    fn copy_array(&mut self, mut values: Vec<Value>, element: Ty, span: Span) -> Value {
        let array = self.elements_of(values.remove(0), element);
        values.extend(
            COPY_DEFAULTS[values.len()..]
                .iter()
                .map(|&default| Value::integer(default, span)),
        );
        let numbers = self.integers(values);
        let ty = self.types.intern(Shape::Dynamic(element));
        self.computed(
            ExprKind::Part {
                array,
                start: numbers[0],
                count: numbers[1],
            },
            ty,
            span,
        )
    }

    fn set_length(&mut self, mut values: Vec<Value>, span: Span) -> Value {
        let ty = values[0].ty;
        let array = self.resized(values.remove(0), span);
        let lengths = self.integers(values);
        let mut rank = ty;
        for _ in &lengths {
            let Shape::Dynamic(element) = self.types[rank] else {
                return self.fail(mistakes::too_many_lengths(&self.types.spell(ty), span));
            };
            rank = element;
        }
        self.action(StatementKind::SetLength { array, lengths }, span)
    }

    fn insert_elements(&mut self, mut values: Vec<Value>, element: Ty, span: Span) -> Value {
        let source = self.elements_of(values.remove(0), element);
        let array = self.resized(values.remove(0), span);
        let position = self.read_as(values.remove(0), Ty::INT64);
        self.action(
            StatementKind::Insert {
                source,
                array,
                position,
            },
            span,
        )
    }

    fn delete_elements(&mut self, mut values: Vec<Value>, span: Span) -> Value {
        let array = self.resized(values.remove(0), span);
        let numbers = self.integers(values);
        self.action(
            StatementKind::Delete {
                array,
                start: numbers[0],
                count: numbers[1],
            },
            span,
        )
    }

    /// Whatever could be passed for an open array of `element`.
    fn elements_of(&mut self, value: Value, element: Ty) -> ExprId {
        let open = self.types.intern(Shape::Open(element));
        self.read_as(value, open)
    }

    fn integers(&mut self, values: Vec<Value>) -> Vec<ExprId> {
        values
            .into_iter()
            .map(|value| self.read_as(value, Ty::INT64))
            .collect()
    }

    fn resized(&mut self, array: Value, statement: Span) -> ExprId {
        let array = self.assignable(array);
        self.note_change(Change::Resize, &array, statement);
        self.written(array)
    }
}
