//! The conversions that an assignment makes by itself, and casts.

use plc_frontend::Diagnostic;
use plc_frontend::mistakes::{type_mismatch, unsupported};
use plc_middle::{Constant, ExprId, Op, Relation, Span};

use super::Translator;
use super::values::{Form, Root, Value};
use crate::types::{Base, Excess, Ordinal, Shape, Ty};
use crate::{mistakes, refusals};

/// How far a conversion goes, by which overloads are ranked.
mod distance {
    pub(super) const NARROWING: u32 = 100;
    pub(super) const OTHER_KIND: u32 = 1000;
}

impl Translator<'_> {
    /// None if the value does not convert.
    pub(super) fn distance(&self, value: &Value, target: Ty) -> Option<u32> {
        match (&value.form, self.types[target]) {
            (_, Shape::Error) => Some(0),
            (Form::Brackets(elements), Shape::Set(element)) => elements
                .iter()
                .all(|(low, _)| self.types.base(low.ty) == self.types.base(element))
                .then_some(0),
            (Form::Brackets(elements), Shape::Dynamic(element) | Shape::Open(element)) => {
                elements.iter().try_fold(1, |furthest, (low, high)| {
                    high.is_none()
                        .then_some(furthest.max(self.distance(low, element)?))
                })
            }
            (Form::Routines { overloads, .. }, Shape::Routine(_))
                if self.overload_of_type(overloads, target).is_some() =>
            {
                Some(0)
            }
            (
                Form::Routines {
                    overloads,
                    is_address: false,
                },
                _,
            ) => self.type_distance(self.bare_result(overloads)?, target),
            _ => self.type_distance(value.ty, target),
        }
    }

    fn type_distance(&self, source: Ty, target: Ty) -> Option<u32> {
        let types = &self.types;
        Some(match (types[source], types[target]) {
            _ if source == target => 0,
            (Shape::Real(_), Shape::Real(name)) => {
                if name == "single" {
                    2
                } else {
                    1
                }
            }
            _ if types.same(source, target) => 0,
            (Shape::Ordinal(from), Shape::Ordinal(to)) if from.base == to.base => {
                let bits = to.count().ilog2();
                if to.covers(from) {
                    1 + bits + u32::from(to.low < 0 && from.low >= 0)
                } else {
                    distance::NARROWING + 64 - bits
                }
            }
            (_, Shape::Real(name)) if types.is_integer(source) => {
                distance::OTHER_KIND + u32::from(name != "real")
            }
            (Shape::String { .. }, Shape::String { .. })
            | (Shape::Nil, Shape::Pointer(_) | Shape::Dynamic(_) | Shape::Routine(_)) => 1,
            (_, Shape::String { capacity }) if types.is_textual(source) => {
                distance::OTHER_KIND + u32::from(capacity.is_some())
            }
            (Shape::Set(from), Shape::Set(to))
                if from == Ty::VOID || types.base(from) == types.base(to) =>
            {
                1
            }
            (_, Shape::Open(to))
                if types
                    .element(source)
                    .is_some_and(|from| types.same(from, to)) =>
            {
                1
            }
            (Shape::Array { element: from, .. } | Shape::Open(from), Shape::Dynamic(to))
                if types.same(from, to) =>
            {
                distance::OTHER_KIND
            }
            (Shape::String { .. } | Shape::Ordinal(_), Shape::Array { .. } | Shape::Open(_))
                if types.is_textual(source) && types.is_textual(target) =>
            {
                2 * distance::OTHER_KIND
            }
            (_, Shape::Open(to)) if types.same(source, to) => 2 * distance::OTHER_KIND,
            _ => return None,
        })
    }

    /// The value as one of the type `target`, or an error.
    pub(super) fn convert(&mut self, value: Value, target: Ty) -> Value {
        if let (Form::Routines { .. }, Shape::Routine(_)) = (&value.form, self.types[target]) {
            return self.routine_value(value, Some(target));
        }
        if target == Ty::ERROR {
            return Value::error(value.span);
        }
        let value = self.settle(value);
        let (source, span) = (value.ty, value.span);
        self.ir.at(span);
        match (&value.form, self.types[target]) {
            _ if value.is_error() => value,
            (Form::Brackets(_), Shape::Set(element)) => self.as_set(value, Some(element)),
            (Form::Brackets(_), Shape::Dynamic(_) | Shape::Open(_)) => self.as_array(value, target),
            _ if self.is_parameterless_function(source)
                && !matches!(self.types[target], Shape::Routine(_)) =>
            {
                let result = self.call(value, &[], span);
                self.convert(result, target)
            }
            _ if self.type_distance(source, target).is_none() => {
                let error = self.type_mismatch(span, target, source);
                self.fail(if let Form::Brackets(_) = value.form {
                    type_mismatch(span, &self.types.describe(target), &self.describe(&value))
                } else {
                    error
                })
            }
            (_, Shape::Ordinal(_)) => self.fit(value, target),
            (_, Shape::Real(_)) if self.types.is_integer(source) => {
                let integer = self.load(value);
                let real = self.ir.folded(Op::ToReal, (integer,));
                self.computed(real, target, span)
            }
            (_, Shape::String { capacity }) if source != target => {
                self.as_string(value, capacity, target)
            }
            (_, Shape::Set(element)) => self.fit_set(value, element, target),
            (_, Shape::Array { .. }) if !self.types.same(source, target) => {
                self.as_characters(value, target)
            }
            (_, Shape::Open(element))
                if self
                    .types
                    .element(source)
                    .is_some_and(|own| self.types.same(own, element)) =>
            {
                value
            }
            (_, Shape::Open(element)) if self.types.same(source, element) => self.as_array(
                Value {
                    ty: Ty::VOID,
                    span,
                    form: Form::Brackets(vec![(value, None)]),
                },
                target,
            ),
            (_, Shape::Open(_)) => self.as_characters(value, target),
            (_, Shape::Dynamic(_)) if source != Ty::NIL && !self.types.same(source, target) => {
                let parts = self.open_parts(value);
                self.new_array(target, span, |this, array| {
                    vec![this.runtime("append_elements", [&[array], &parts[..]].concat())]
                })
            }
            _ => Value {
                ty: target,
                ..value
            },
        }
    }

    pub(super) fn type_mismatch(&self, span: Span, expected: Ty, found: Ty) -> Diagnostic {
        let (types, error) = (
            &self.types,
            type_mismatch(
                span,
                &self.types.describe(expected),
                &self.types.describe(found),
            ),
        );
        let text = self.source.slice(span);
        error.maybe_help(match (types.base(expected), types.base(found)) {
            (Some(Base::Integer), _) if types.is_real(found) && text.contains('/') => Some(
                "`/` always gives a real; divide integers with `div`, or use `round` or `trunc`",
            ),
            (Some(Base::Integer), _) if types.is_real(found) => Some("use `round` or `trunc`"),
            (Some(Base::Integer), Some(_)) => Some("`ord` gives its number"),
            (Some(Base::Integer), _) if types.is_string(found) => {
                Some("convert it with `Val`, or `StrToInt` from `SysUtils`")
            }
            (Some(Base::Boolean), Some(Base::Integer)) => Some("compare it, as in `n <> 0`"),
            (Some(Base::Char), Some(Base::Integer)) => {
                Some("`chr` gives the character with that code")
            }
            (Some(Base::Char), _) if types.is_string(found) => {
                Some("take one character, as in `s[1]`")
            }
            _ if types.is_string(expected) && types.is_number(found) => {
                Some("convert it with `Str`, or `IntToStr` from `SysUtils`")
            }
            _ if types.spell(expected) == types.spell(found) => {
                Some("they are declared apart; give the type a name, and use it for both")
            }
            _ => None,
        })
    }

    /// Wraps or checks an ordinal of the right base, as the type `target` asks.
    pub(super) fn fit(&mut self, value: Value, target: Ty) -> Value {
        let (Some(from), Some(to), span) = (
            self.types.ordinal(value.ty),
            self.types.ordinal(target),
            value.span,
        ) else {
            return value;
        };
        let constant = value.as_ordinal();
        if to.excess == Excess::Kept
            || constant.map_or(from.excess != Excess::Kept && to.covers(from), |constant| {
                to.contains(constant)
            })
        {
            return Value {
                ty: target,
                ..value
            };
        }
        if let Some(constant) = constant {
            let wrapped = to.excess == Excess::Wrapped;
            self.report(mistakes::value_out_of_range(
                &self.types.spell_value(target, constant),
                &self.types.spell(target),
                wrapped,
                span,
            ));
        }
        let ordinal = self.load_ordinal(value);
        self.confine(ordinal, target, span)
    }

    /// The value of an ordinal type that any integer becomes.
    pub(super) fn confine(&mut self, ordinal: ExprId, target: Ty, span: Span) -> Value {
        self.ir.at(span);
        let confined = match self.types.ordinal(target) {
            Some(Ordinal {
                excess: Excess::Wrapped,
                low,
                high,
                ..
            }) => self.ir.folded(Op::Wrap { low, high }, (ordinal,)),
            Some(Ordinal {
                excess: Excess::Trapped,
                low,
                high,
                ..
            }) => self.ir.folded(Op::Check { low, high }, (ordinal,)),
            Some(Ordinal {
                base: Base::Char, ..
            }) => self.ir.folded(
                Op::Check {
                    low: 0,
                    high: char::MAX as i64,
                },
                (ordinal,),
            ),
            _ => ordinal,
        };
        self.with_ordinal(confined, target, span)
    }

    fn as_string(&mut self, value: Value, capacity: Option<u8>, target: Ty) -> Value {
        let (span, shape, bounds) = (
            value.span,
            self.types[value.ty],
            self.types.bounds(value.ty),
        );
        let (mut text, longest) = match shape {
            Shape::String { capacity } => (self.load(value), capacity),
            Shape::Ordinal(_) => {
                let character = self.load(value);
                (self.ir.folded(Op::CharToText, (character,)), Some(1))
            }
            _ => {
                // As in Free Pascal, only an array that counts from 0 ends at its first `#0`.
                let (parts, ends_at_zero) = (
                    self.open_parts(value),
                    self.ir.value(bounds.is_none_or(|bounds| bounds.low == 0)),
                );
                (
                    self.runtime("chars_to_string", [&parts[..], &[ends_at_zero]].concat()),
                    None,
                )
            }
        };
        if let Some(capacity) =
            capacity.filter(|&capacity| longest.is_none_or(|longest| longest > capacity))
        {
            text = match self.ir.body.constant(text) {
                Some(Constant::String(whole)) => self.ir.value(
                    whole
                        .chars()
                        .take(capacity.into())
                        .collect::<String>()
                        .as_str(),
                ),
                _ => self.runtime("left_str", (text, i64::from(capacity))),
            };
        }
        self.computed(text, target, span)
    }

    /// A string as an array of characters, fixed or open.
    fn as_characters(&mut self, value: Value, target: Ty) -> Value {
        let (span, text) = (value.span, self.load_as(value, Ty::STRING));
        let Some(bounds) = self.types.bounds(target) else {
            let ty = self.types.intern(Shape::Dynamic(Ty::CHAR));
            return self.new_array(ty, span, |this, array| {
                vec![this.runtime("string_to_array", (array, text))]
            });
        };
        let lowered = self.lower(target);
        let array = self.ir.temporary(lowered);
        let arguments = vec![
            self.ir.address(array),
            self.ir.value(bounds.low),
            self.ir.value(bounds.count() as i64),
            text,
        ];
        let (fill, address) = (
            self.runtime("string_to_chars", arguments),
            self.ir.address(array),
        );
        Value::place(
            self.ir.sequence(vec![fill], address),
            Root::Temporary,
            target,
            span,
        )
    }

    /// `[…]` as a dynamic array, which also serves for an open one.
    fn as_array(&mut self, value: Value, target: Ty) -> Value {
        let (Form::Brackets(elements), Some(element)) = (value.form, self.types.element(target))
        else {
            return Value::error(value.span);
        };
        let ty = self.types.intern(Shape::Dynamic(element));
        self.new_array(ty, value.span, |this, array| {
            let mut statements = vec![this.ir.op(Op::Resize, (array, elements.len() as i64))];
            for (index, (low, high)) in (0i64..).zip(elements) {
                if let Some(high) = high {
                    this.report(mistakes::misplaced_range(low.span.to(high.span)));
                }
                let array = this.ir.duplicate(array);
                let place = Value::place(
                    this.ir.index(array, index, false),
                    Root::Heap,
                    element,
                    low.span,
                );
                statements.push(this.store(place, low));
            }
            statements
        })
    }

    /// A dynamic array that starts empty, and that `fill` makes statements for, given its address.
    pub(super) fn new_array(
        &mut self,
        ty: Ty,
        span: Span,
        fill: impl FnOnce(&mut Self, ExprId) -> Vec<ExprId>,
    ) -> Value {
        let lowered = self.lower(ty);
        let temporary = self.ir.at(span).temporary(lowered);
        let (empty, address) = (self.ir.zero(lowered), self.ir.address(temporary));
        let mut statements = vec![self.ir.store_local(temporary, empty)];
        statements.extend(fill(self, address));
        let address = self.ir.at(span).address(temporary);
        Value::place(
            self.ir.sequence(statements, address),
            Root::Temporary,
            ty,
            span,
        )
    }

    pub(super) fn cast(&mut self, value: Value, target: Ty, span: Span) -> Value {
        let is_pointer = |ty| matches!(self.types[ty], Shape::Pointer(_));
        match (self.types.ordinal(value.ty), self.types.ordinal(target)) {
            _ if value.is_error() || value.ty == target => Value { span, ..value },
            (Some(_), Some(_)) => {
                let mut ordinal = self.load_ordinal(value);
                if target == Ty::BOOLEAN {
                    ordinal = self.ir.folded(Op::Compare(Relation::Unequal), (ordinal, 0));
                    return self.computed(ordinal, target, span);
                }
                self.confine(ordinal, target, span)
            }
            _ if self.distance(&value, target).is_some() => Value {
                span,
                ..self.convert(value, target)
            },
            _ if is_pointer(value.ty) || is_pointer(target) => {
                self.fail(unsupported(refusals::RAW_MEMORY, span))
            }
            _ => {
                let help = self.type_mismatch(span, target, value.ty).help;
                self.fail(
                    mistakes::bad_cast(&self.describe(&value), &self.types.spell(target), span)
                        .maybe_help(help),
                )
            }
        }
    }
}
