//! Sets: their constructors and their operators.

use plc_middle::{Op, Relation, Span};

use super::Checker;
use super::values::{Form, Listed, Value};
use crate::mistakes;
use crate::syntax::Operator;
use crate::typed::{Conversion, ExprKind, Interval, SetOperation};
use crate::types::{Known, Members, Ordinal, Shape, Ty};

impl Checker<'_> {
    /// `[…]` as a set of the type that its first element suggests. Any other value stays as it is.
    pub(super) fn as_set(&mut self, value: Value) -> Value {
        let Form::Brackets(elements) = value.form else {
            return value;
        };
        let element = match elements.first().map(|first| first.low.ty) {
            None => Ty::VOID,
            Some(first) if self.types.is_integer(first) || self.types.ordinal(first).is_none() => {
                Ty::BYTE
            }
            Some(first) => self.types.whole(first),
        };
        self.set_of_elements(elements, element, value.span)
    }

    pub(super) fn set_of_elements(
        &mut self,
        elements: Vec<Listed>,
        element: Ty,
        span: Span,
    ) -> Value {
        let mut known = Members::default();
        let mut computed = Vec::new();
        for Listed { low, high } in elements {
            let low = self.member(low, element);
            let high = high.map(|high| self.member(high, element));
            match (low.as_ordinal(), high.as_ref().unwrap_or(&low).as_ordinal()) {
                (Some(low @ 0..=255), Some(high @ 0..=255)) => known.insert(low, high),
                _ => computed.push(self.interval(low, high)),
            }
        }
        let ty = self.types.intern(Shape::Set(element));
        if computed.is_empty() {
            return Value::new(Form::Known(Known::Set(known)), ty, span);
        }
        self.computed(ExprKind::SetOf { known, computed }, ty, span)
    }

    fn interval(&mut self, low: Value, high: Option<Value>) -> Interval {
        let low = self.read(low);
        let high = high.map(|high| self.read(high));
        Interval { low, high }
    }

    /// The ordinal of a value that is about to join a set of `element`.
    pub(super) fn member(&mut self, value: Value, element: Ty) -> Value {
        let span = value.span;
        let value = self.convert(value, self.types.whole(element));
        let Some(range) = self.types.ordinal(element) else {
            return value;
        };
        let low = range.low.max(0);
        let high = range.high.min(Members::HIGHEST);
        if let Some(constant) = value.as_ordinal()
            && !(low..=high).contains(&constant)
        {
            let spelt = self.types.spell_value(element, constant);
            self.report(mistakes::value_out_of_range(
                &spelt,
                &self.types.spell(element),
                false,
                span,
            ));
        }
        let ordinal = self.ordinal_of(value);
        self.apply(Op::Check { low, high }, [ordinal], Ty::INTEGER, span)
    }

    fn set_element(&self, ty: Ty) -> Ty {
        match self.types[ty] {
            Shape::Set(element) => element,
            _ => Ty::ERROR,
        }
    }

    /// Whether all the members that a set can have lie in a range.
    fn lies_within(&self, set: &Value, range: Ordinal) -> bool {
        match set.form {
            Form::Known(Known::Set(members)) => members
                .runs()
                .all(|(low, high)| range.low <= low && high <= range.high),
            _ => self
                .types
                .ordinal(self.set_element(set.ty))
                .is_none_or(|own| range.covers(own)),
        }
    }

    /// Checks that a set has no member outside `element`.
    pub(super) fn fit_set(&mut self, set: Value, element: Ty, target: Ty) -> Value {
        match self.types.ordinal(element) {
            Some(range) if !self.lies_within(&set, range) => self.converted(
                Conversion::NarrowSet {
                    low: range.low,
                    high: range.high,
                },
                set,
                target,
            ),
            _ => set.with_type(target),
        }
    }

    pub(super) fn membership(&mut self, value: Value, set: Value, span: Span) -> Value {
        let value = self.require_ordinal(value);
        if value.is_error() {
            return value;
        }
        let whole = self.types.whole(value.ty);
        if let Some(base) = self.types.base(self.set_element(set.ty))
            && self.types.base(whole) != Some(base)
        {
            return self.bad_operands(&value, Operator::In, &set, span);
        }
        let value = self.ordinal_of(value);
        let mut listed = Vec::new();
        match set.form {
            Form::Known(Known::Set(members)) => {
                for (low, high) in members.runs() {
                    let high = (high > low).then(|| Value::integer(high, span));
                    listed.push(Listed {
                        low: Value::integer(low, span),
                        high,
                    });
                }
            }
            Form::Brackets(elements) => {
                let mut ordinal = |bound| {
                    let bound = self.convert(bound, whole);
                    self.ordinal_of(bound)
                };
                for Listed { low, high } in elements {
                    listed.push(Listed {
                        low: ordinal(low),
                        high: high.map(&mut ordinal),
                    });
                }
            }
            _ => {
                let value = self.read(value);
                let set = self.read(set);
                return self.computed(ExprKind::InSet { value, set }, Ty::BOOLEAN, span);
            }
        }
        if let Some(is_member) = known_membership(&value, &listed) {
            return Value::boolean(is_member, span);
        }
        let value = self.read(value);
        let intervals = listed
            .into_iter()
            .map(|Listed { low, high }| self.interval(low, high))
            .collect();
        self.computed(
            ExprKind::InIntervals { value, intervals },
            Ty::BOOLEAN,
            span,
        )
    }

    pub(super) fn set_operation(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        span: Span,
    ) -> Value {
        let left = self.as_set(left);
        let right = self.as_set(right);
        let [left_element, right_element] = [left.ty, right.ty].map(|ty| self.set_element(ty));
        let bases = self
            .types
            .base(left_element)
            .zip(self.types.base(right_element));
        let operation = match operator {
            _ if bases.is_some_and(|(left, right)| left != right) => {
                return self.bad_operands(&left, operator, &right, span);
            }
            Operator::Plus => SetOperation::Union,
            Operator::Minus => SetOperation::Difference,
            Operator::Times => SetOperation::Intersection,
            Operator::Either => SetOperation::SymmetricDifference,
            Operator::Compare(Relation::Equal | Relation::Unequal) => SetOperation::IsEqual,
            Operator::Compare(Relation::AtMost) => SetOperation::IsSubset,
            Operator::Compare(Relation::AtLeast) => SetOperation::IsSuperset,
            _ => return self.bad_operands(&left, operator, &right, span),
        };
        let element = match operation {
            SetOperation::Difference | SetOperation::Intersection if left_element != Ty::VOID => {
                left_element
            }
            _ => self.common_element(&left, &right),
        };
        let ty = if operation.is_test() {
            Ty::BOOLEAN
        } else {
            self.types.intern(Shape::Set(element))
        };

        let result = if let (&Form::Known(Known::Set(left)), &Form::Known(Known::Set(right))) =
            (&left.form, &right.form)
        {
            fold(left, operation, right, ty, span)
        } else {
            let highest = self
                .types
                .ordinal(element)
                .map_or(0, |range| range.high.min(Members::HIGHEST));
            let left = self.read(left);
            let right = self.read(right);
            self.computed(
                ExprKind::OnSets {
                    left,
                    operation,
                    right,
                    highest,
                },
                ty,
                span,
            )
        };
        match operator {
            Operator::Compare(Relation::Unequal) => self.unary(Operator::Not, result, span),
            _ => result,
        }
    }

    /// The narrowest of the element types at hand that holds the members of both sets.
    fn common_element(&self, left: &Value, right: &Value) -> Ty {
        let candidates = [left.ty, right.ty].map(|ty| self.set_element(ty));
        let narrowest = candidates
            .into_iter()
            .filter_map(|element| Some((element, self.types.ordinal(element)?)))
            .filter(|&(_, range)| self.lies_within(left, range) && self.lies_within(right, range))
            .min_by_key(|(_, range)| range.count());
        match narrowest {
            Some((element, _)) => element,
            None if self.types.is_integer(candidates[0]) => Ty::BYTE,
            None => self.types.whole(candidates[0]),
        }
    }
}

/// None unless the value and all the bounds are constants.
fn known_membership(value: &Value, intervals: &[Listed]) -> Option<bool> {
    let value = value.as_ordinal()?;
    let mut is_member = false;
    for Listed { low, high } in intervals {
        let high = high.as_ref().unwrap_or(low).as_ordinal()?;
        is_member |= (low.as_ordinal()?..=high).contains(&value);
    }
    Some(is_member)
}

fn fold(left: Members, operation: SetOperation, right: Members, ty: Ty, span: Span) -> Value {
    // A test holds if no member speaks against it.
    let members = left.combine(right, |left, right| match operation {
        SetOperation::Union => left | right,
        SetOperation::Intersection => left & right,
        SetOperation::Difference | SetOperation::IsSubset => left & !right,
        SetOperation::IsSuperset => right & !left,
        SetOperation::SymmetricDifference | SetOperation::IsEqual => left ^ right,
    });
    if operation.is_test() {
        Value::boolean(members == Members::default(), span)
    } else {
        Value::new(Form::Known(Known::Set(members)), ty, span)
    }
}
