//! The conversions that an assignment makes by itself, and casts.

use plc_frontend::Diagnostic;
use plc_frontend::mistakes::{type_mismatch, unsupported};
use plc_middle::{Constant, Op, Relation, Span};

use super::Checker;
use super::values::{Form, Listed, Value};
use crate::syntax;
use crate::typed::{Conversion, ExprKind, StatementId};
use crate::types::{Base, Excess, Shape, Ty};
use crate::{mistakes, refusals};

/// How far a conversion goes, by which overloads are ranked.
mod distance {
    pub(super) const NONE: u32 = 0;
    pub(super) const SLIGHT: u32 = 1;
    pub(super) const NARROWING: u32 = 100;
    pub(super) const OTHER_KIND: u32 = 1000;
}

impl Checker<'_> {
    /// None if the value does not convert.
    pub(super) fn distance(&self, value: &Value, target: Ty) -> Option<u32> {
        match (&value.form, self.types[target]) {
            (_, Shape::Error) => Some(distance::NONE),
            (Form::Brackets(elements), Shape::Set(element)) => {
                let base = self.types.base(element);
                elements
                    .iter()
                    .all(|listed| self.types.base(listed.low.ty) == base)
                    .then_some(distance::NONE)
            }
            (Form::Brackets(elements), Shape::Dynamic(element) | Shape::Open(element)) => {
                let mut furthest = distance::SLIGHT;
                for listed in elements {
                    if listed.high.is_some() {
                        return None;
                    }
                    furthest = furthest.max(self.distance(&listed.low, element)?);
                }
                Some(furthest)
            }
            (Form::Routines { overloads, .. }, _)
                if self.overload_of_type(overloads, target).is_some() =>
            {
                Some(distance::NONE)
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
        use distance::{NARROWING, NONE, OTHER_KIND, SLIGHT};
        let types = &self.types;
        Some(match (types[source], types[target]) {
            _ if source == target => NONE,
            (Shape::Real(_), Shape::Real(name)) => SLIGHT + u32::from(name == "single"),
            _ if types.same(source, target) && types.are_distinct(source, target) => SLIGHT,
            _ if types.same(source, target) => NONE,
            (Shape::Class(from), Shape::Class(to)) => {
                types.ancestry(from).position(|class| class == to)? as u32
            }
            // The narrowest type that holds the value is best, and failing that the widest.
            (Shape::Ordinal(from), Shape::Ordinal(to)) if from.base == to.base => {
                let bits = to.count().ilog2();
                if to.covers(from) {
                    SLIGHT + bits + u32::from(to.low < 0 && from.low >= 0)
                } else {
                    NARROWING + u64::BITS - bits
                }
            }
            (_, Shape::Real(name)) if types.is_integer(source) => {
                OTHER_KIND + u32::from(name != "real")
            }
            (Shape::String { .. }, Shape::String { .. }) => SLIGHT,
            (Shape::Nil, _) if types.has_nil(target) => SLIGHT,
            (_, Shape::String { capacity }) if types.is_textual(source) => {
                OTHER_KIND + u32::from(capacity.is_some())
            }
            (Shape::Set(from), Shape::Set(to))
                if from == Ty::VOID || types.base(from) == types.base(to) =>
            {
                SLIGHT
            }
            (_, Shape::Open(to)) if types.is_array_of(source, to) => SLIGHT,
            (_, Shape::Dynamic(to)) if types.is_array_of(source, to) => OTHER_KIND,
            // In ISO Pascal, an array of a subrange of `char` is no string.
            (_, Shape::Array { element, .. })
                if self.is_iso() && !types.same(element, Ty::CHAR) =>
            {
                return None;
            }
            (Shape::String { .. } | Shape::Ordinal(_), Shape::Array { .. } | Shape::Open(_))
                if types.is_textual(source) && types.is_textual(target) =>
            {
                2 * OTHER_KIND
            }
            (_, Shape::Open(to)) if types.same(source, to) => 2 * OTHER_KIND,
            _ => return None,
        })
    }

    /// The value as one of the type `target`, or an error. For an open array, it is an array of any kind.
    pub(super) fn convert(&mut self, value: Value, target: Ty) -> Value {
        let shape = self.types[target];
        match (&value.form, shape) {
            (_, Shape::Error) => return Value::error(value.span),
            (Form::Routines { .. }, Shape::Routine(_)) => {
                return self.routine_value(value, Some(target));
            }
            _ => {}
        }
        let value = self.settle(value);
        let source = value.ty;
        let span = value.span;
        match (value.form, shape) {
            (form, _) if source == Ty::ERROR => Value::new(form, source, span),
            (Form::Brackets(elements), Shape::Set(element)) => {
                self.set_of_elements(elements, element, span)
            }
            (Form::Brackets(elements), Shape::Dynamic(element) | Shape::Open(element)) => {
                self.array_of(elements, element, span)
            }
            (Form::Brackets(_), _) => self.fail(type_mismatch(
                span,
                &self.types.describe(target),
                "a list in brackets",
            )),
            (form, _)
                if self.is_parameterless_function(source)
                    && !matches!(shape, Shape::Routine(_)) =>
            {
                let result = self.call(Value::new(form, source, span), &[], span);
                self.convert(result, target)
            }
            _ if self.type_distance(source, target).is_none() => {
                self.fail(self.type_mismatch(span, target, source))
            }
            (form, _) => self.convert_compatible(Value::new(form, source, span), target),
        }
    }

    fn convert_compatible(&mut self, value: Value, target: Ty) -> Value {
        let source = value.ty;
        let span = value.span;
        let is_same = self.types.same(source, target);
        match self.types[target] {
            Shape::Ordinal(_) => self.fit(value, target),
            Shape::Real(_) if self.types.is_integer(source) => {
                let real = self.apply(Op::ToReal, [value], target, span);
                self.rounded_as(real, target)
            }
            Shape::Real(_) if source != target => self.rounded_as(value, target).with_type(target),
            Shape::String { capacity } if source != target => {
                self.as_string(value, capacity).with_type(target)
            }
            Shape::Set(element) => self.fit_set(value, element, target),
            Shape::Array { .. } if !is_same => self.as_characters(value, target),
            Shape::Open(element) if self.types.is_array_of(source, element) => value,
            Shape::Open(element) if self.types.same(source, element) => self.array_of(
                vec![Listed {
                    low: value,
                    high: None,
                }],
                element,
                span,
            ),
            Shape::Open(_) => {
                let characters = self.types.intern(Shape::Dynamic(Ty::CHAR));
                self.as_characters(value, characters)
            }
            Shape::Dynamic(_) if source != Ty::NIL && !is_same => {
                let arrays = vec![self.read(value)];
                self.computed(ExprKind::Joined { arrays }, target, span)
            }
            _ => value.with_type(target),
        }
    }

    pub(super) fn type_mismatch(&self, span: Span, expected: Ty, found: Ty) -> Diagnostic {
        let types = &self.types;
        let help = match (types.base(expected), types.base(found)) {
            (Some(Base::Integer), _) if types.is_real(found) && self.text(span).contains('/') => {
                Some(
                    "`/` always gives a real; divide integers with `div`, or use `round` or `trunc`",
                )
            }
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
        };
        type_mismatch(span, &types.describe(expected), &types.describe(found)).maybe_help(help)
    }

    /// Wraps or checks an ordinal of the right base, unless the type `target` surely holds it.
    fn fit(&mut self, value: Value, target: Ty) -> Value {
        let Some(from) = self.types.ordinal(value.ty) else {
            return value;
        };
        let Some(to) = self.types.ordinal(target) else {
            return value;
        };
        let fits = match value.as_ordinal() {
            Some(constant) => to.contains(constant),
            None => from.excess != Excess::Kept && to.covers(from),
        };
        if fits || to.excess == Excess::Kept {
            return value.with_type(target);
        }
        if let Some(constant) = value.as_ordinal() {
            let spelt = self.types.spell_value(target, constant);
            let wraps = to.excess == Excess::Wrapped;
            self.report(mistakes::value_out_of_range(
                &spelt,
                &self.types.spell(target),
                wraps,
                value.span,
            ));
        }
        let span = value.span;
        let ordinal = self.ordinal_of(value);
        self.confine(ordinal, target, span)
    }

    /// The value of an ordinal type that any integer becomes.
    pub(super) fn confine(&mut self, ordinal: Value, target: Ty, span: Span) -> Value {
        let confined = match self.types.confinement(target) {
            Some(op) => self.apply(op, [ordinal], Ty::INT64, span),
            None => ordinal.at(span),
        };
        self.with_ordinal(confined, target)
    }

    fn as_string(&mut self, value: Value, capacity: Option<u8>) -> Value {
        let span = value.span;
        let (text, longest) = match self.types[value.ty] {
            Shape::String { capacity } => (self.contents(value), capacity),
            Shape::Ordinal(_) => (
                self.apply(Op::CharToText, [value], Ty::STRING, span),
                Some(1),
            ),
            _ => (
                self.converted(Conversion::CharactersToString, value, Ty::STRING),
                None,
            ),
        };
        let Some(capacity) = capacity else {
            return text;
        };
        match text.as_constant() {
            _ if longest.is_some_and(|longest| longest <= capacity) => text,
            Some(Constant::String(whole)) => {
                let kept: String = whole.chars().take(capacity.into()).collect();
                Value::constant(Constant::String(kept.into()), Ty::STRING, span)
            }
            _ => self.converted(Conversion::Truncate(capacity), text, Ty::STRING),
        }
    }

    fn as_characters(&mut self, value: Value, array: Ty) -> Value {
        let text = self.convert(value, Ty::STRING);
        self.converted(Conversion::StringToCharacters, text, array)
    }

    /// `[…]` as a dynamic array, which also serves for an open one.
    fn array_of(&mut self, listed: Vec<Listed>, element: Ty, span: Span) -> Value {
        let mut elements = Vec::new();
        for Listed { low, high } in listed {
            if let Some(high) = high {
                self.report(mistakes::misplaced_range(low.span.to(high.span)));
            }
            elements.push(self.read_as(low, element));
        }
        let ty = self.types.intern(Shape::Dynamic(element));
        self.computed(ExprKind::ArrayOf { elements }, ty, span)
    }

    /// The variable and the type of `byte(letter)`, where that stands to be changed.
    pub(super) fn cast_variable(&mut self, target: syntax::ExprId) -> Option<(Value, Ty)> {
        let syntax::ExprKind::Call {
            callee,
            ref arguments,
        } = self.syntax.exprs[target].kind
        else {
            return None;
        };
        let &[variable] = &arguments[..] else {
            return None;
        };
        let view = self.callee(callee);
        if !view.is_type() || self.types.ordinal(view.ty).is_none() {
            return None;
        }
        let variable = self.target(variable);
        let variable = self.require_ordinal(variable);
        if !variable.is_error()
            && self.size_of(variable.ty, variable.span) != self.size_of(view.ty, variable.span)
        {
            return Some((
                self.fail(mistakes::cast_changes_size(self.span_of(target))),
                view.ty,
            ));
        }
        Some((variable, view.ty))
    }

    pub(super) fn assignment_through_cast(
        &mut self,
        variable: Value,
        view: Ty,
        value: Value,
        span: Span,
    ) -> StatementId {
        let viewed = self.convert(value, view);
        let value = if variable.is_error() {
            viewed
        } else {
            self.cast(viewed, variable.ty, span)
        };
        self.assignment(variable, value, span)
    }

    pub(super) fn cast(&mut self, value: Value, target: Ty, span: Span) -> Value {
        if value.is_error() || value.ty == target {
            return value.at(span);
        }
        if self.types.ordinal(value.ty).is_some() && self.types.ordinal(target).is_some() {
            let ordinal = self.ordinal_of(value);
            if target == Ty::BOOLEAN {
                return self.apply(
                    Op::Compare(Relation::Unequal),
                    [ordinal, Value::integer(0, span)],
                    target,
                    span,
                );
            }
            return self.confine(ordinal, target, span);
        }
        if let (Shape::Class(_), Shape::Class(class)) = (self.types[value.ty], self.types[target]) {
            return self.as_class(value, class, span);
        }
        if self.distance(&value, target).is_some() {
            return self.convert(value, target).at(span);
        }
        if [value.ty, target]
            .iter()
            .any(|&ty| matches!(self.types[ty], Shape::Pointer(_)))
        {
            return self.fail(unsupported(refusals::RAW_MEMORY, span));
        }
        let help = self.type_mismatch(span, target, value.ty).help;
        self.fail(
            mistakes::bad_cast(&self.describe(&value), &self.types.spell(target), span)
                .maybe_help(help),
        )
    }
}
