//! Sets: their constructors and their operators.

use plc_frontend::syntax::NodeId;
use plc_middle::{Effects, ExprId, LocalId, Op, Relation, Span, TypeId};

use super::Translator;
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::syntax::{Kind, Operator};
use crate::types::{Base, Known, Members, Ordinal, Shape, Ty};

fn has(members: &Members, member: i64) -> bool {
    usize::try_from(member / 32)
        .ok()
        .filter(|_| member >= 0)
        .and_then(|word| members.get(word))
        .is_some_and(|word| word >> (member % 32) & 1 == 1)
}

/// The runs of consecutive members, each as its first and its last.
fn runs(members: &Members) -> impl Iterator<Item = (i64, i64)> {
    let starts = (0..256).filter(|&member| has(members, member) && !has(members, member - 1));
    starts.zip((0..256).filter(|&member| has(members, member) && !has(members, member + 1)))
}

impl Translator<'_> {
    /// `[…]` as a set of `element`, or of the type that its first element suggests.
    pub(super) fn as_set(&mut self, value: Value, element: Option<Ty>) -> Value {
        let (span, elements) = match value.form {
            Form::Brackets(elements) if value.ty != Ty::ERROR => (value.span, elements),
            _ => return value,
        };
        let element =
            element.unwrap_or_else(|| match elements.first().map(|(first, _)| first.ty) {
                Some(first)
                    if self
                        .types
                        .ordinal(first)
                        .is_none_or(|ordinal| ordinal.base == Base::Integer) =>
                {
                    Ty::BYTE
                }
                first => first.map_or(Ty::VOID, |first| self.types.whole(first)),
            });
        let (ty, mut members, mut computed) = (
            self.types.intern(Shape::Set(element)),
            Members::default(),
            Vec::new(),
        );
        for (low, high) in elements {
            let (low, high) = (
                self.member(low, element),
                high.map(|high| self.member(high, element)),
            );
            match [low, high.unwrap_or(low)].map(|bound| self.ir.body.ordinal(bound)) {
                [Some(low @ 0..256), Some(high @ 0..256)] => (low..=high)
                    .for_each(|member| members[member as usize / 32] |= 1 << (member % 32)),
                _ => computed.push((low, high)),
            }
        }
        if computed.is_empty() {
            return Value {
                ty,
                span,
                form: Form::Known(Known::Set(members)),
            };
        }
        let (set, mut statements) = self.new_set(members);
        for (low, high) in computed {
            let set = self.ir.at(span).address(set);
            statements.push(match high {
                Some(high) => self.runtime("include_range", (set, low, high)),
                None => self.runtime("include", (set, low)),
            });
        }
        let address = self.ir.address(set);
        Value::place(
            self.ir.sequence(statements, address),
            Root::Temporary,
            ty,
            span,
        )
    }

    /// The ordinal of a value that is about to join a set of `element`.
    pub(super) fn member(&mut self, value: Value, element: Ty) -> ExprId {
        let (span, value) = (value.span, self.convert(value, self.types.whole(element)));
        let Some(Ordinal { low, high, .. }) = self.types.ordinal(element) else {
            return self.load(value);
        };
        let (low, high) = (low.max(0), high.min(255));
        if let Some(constant) = value
            .as_ordinal()
            .filter(|constant| !(low..=high).contains(constant))
        {
            self.report(mistakes::value_out_of_range(
                &self.types.spell_value(element, constant),
                &self.types.spell(element),
                false,
                span,
            ));
        }
        let ordinal = self.load_ordinal(value);
        self.ir.at(span).folded(Op::Check { low, high }, (ordinal,))
    }

    /// A temporary, and the statements that give it these members.
    fn new_set(&mut self, members: Members) -> (LocalId, Vec<ExprId>) {
        let ty = self.ir.module.types.array(0, 8, TypeId::INT);
        let set = self.ir.temporary(ty);
        let address = self.ir.address(set);
        let mut statements = vec![self.ir.clear(address)];
        for (index, word) in (0i64..).zip(members).filter(|&(_, word)| word != 0) {
            let address = self.ir.address(set);
            let address = self.ir.index(address, index, false);
            statements.push(self.ir.store(address, i64::from(word)));
        }
        (set, statements)
    }

    pub(super) fn set_holding(&mut self, members: Members) -> ExprId {
        let (set, statements) = self.new_set(members);
        let address = self.ir.address(set);
        self.ir.sequence(statements, address)
    }

    fn set_element(&self, ty: Ty) -> Ty {
        if let Shape::Set(element) = self.types[ty] {
            element
        } else {
            Ty::ERROR
        }
    }

    /// Checks that a set has no member outside `element`.
    pub(super) fn fit_set(&mut self, value: Value, element: Ty, target: Ty) -> Value {
        let (from, to) = (
            self.types.ordinal(self.set_element(value.ty)),
            self.types.ordinal(element),
        );
        let Some(to) = to.filter(|&to| match &value.form {
            Form::Known(Known::Set(members)) => {
                runs(members).any(|(low, high)| low < to.low || high > to.high)
            }
            _ => from.is_some_and(|from| !to.covers(from)),
        }) else {
            return Value {
                ty: target,
                ..value
            };
        };
        let (span, address) = (value.span, self.address(value));
        let (address, again) = self.shared(address);
        let check = self.runtime("check_set", (address, to.low, to.high));
        Value::place(
            self.ir.sequence(vec![check], again),
            Root::Temporary,
            target,
            span,
        )
    }

    /// Against a constructor or a constant this is a row of comparisons, and no set is made.
    pub(super) fn membership(&mut self, value: Value, set: Value, span: Span) -> Value {
        let value = self.require_ordinal(value);
        let (whole, element) = (self.types.whole(value.ty), self.set_element(set.ty));
        if value.is_error() {
            return value;
        }
        if self
            .types
            .base(element)
            .is_some_and(|base| self.types.base(whole) != Some(base))
        {
            return self.bad_operands(&value, Operator::In, &set, span);
        }
        let value = self.load_ordinal(value);
        let ranges: Vec<_> = match set.form {
            Form::Known(Known::Set(members)) => runs(&members)
                .map(|(low, high)| {
                    (
                        self.ir.value(low),
                        (high > low).then(|| self.ir.value(high)),
                    )
                })
                .collect(),
            Form::Brackets(elements) => {
                let mut bound = |bound| {
                    let bound = self.convert(bound, whole);
                    self.load_ordinal(bound)
                };
                elements
                    .into_iter()
                    .map(|(low, high)| (bound(low), high.map(&mut bound)))
                    .collect()
            }
            _ => {
                let set = self.address(set);
                self.ir.at(span);
                let found = self.runtime("is_in", (value, set));
                return self.computed(found, Ty::BOOLEAN, span);
            }
        };
        self.ir.at(span);
        let found = self.within_any(value, ranges);
        self.computed(found, Ty::BOOLEAN, span)
    }

    fn within_any(&mut self, value: ExprId, ranges: Vec<(ExprId, Option<ExprId>)>) -> ExprId {
        // Every bound is evaluated, in order, even if an earlier one settles the answer.
        let mut statements = Vec::new();
        let is_plain = ranges
            .iter()
            .flat_map(|&(low, high)| high.into_iter().chain([low]))
            .all(|bound| self.ir.body[bound].effects.is_harmless());
        let mut keep = |this: &mut Self, expr: ExprId, is_needed: bool| {
            if !is_needed || this.ir.body.constant(expr).is_some() {
                return expr;
            }
            let temporary = this.ir.temporary(TypeId::INT);
            statements.push(this.ir.store_local(temporary, expr));
            this.ir.value(temporary)
        };
        let is_simple = self.ir.body[value].effects == Effects::READS
            && self.ir.body.postorder_of(vec![value]).len() <= 3;
        let value = keep(self, value, !is_plain || !is_simple);
        let ranges: Vec<_> = ranges
            .into_iter()
            .map(|(low, high)| {
                (
                    keep(self, low, !is_plain),
                    high.map(|high| keep(self, high, !is_plain)),
                )
            })
            .collect();
        let is = |this: &mut Self, relation, bound| {
            let value = this.ir.duplicate(value);
            this.ir.folded(Op::Compare(relation), (value, bound))
        };
        let mut found = None;
        for (low, high) in ranges {
            let mut within = is(
                self,
                if high.is_some() {
                    Relation::AtLeast
                } else {
                    Relation::Equal
                },
                low,
            );
            if let Some(high) = high {
                let below = is(self, Relation::AtMost, high);
                within = self.choose(within, below, false);
            }
            found = Some(found.map_or(within, |earlier| self.choose(earlier, true, within)));
        }
        let found = found.unwrap_or_else(|| self.ir.value(false));
        self.ir.sequence(statements, found)
    }

    pub(super) fn set_operation(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        span: Span,
    ) -> Value {
        let (left, right) = (self.as_set(left, None), self.as_set(right, None));
        let elements = [left.ty, right.ty].map(|ty| self.set_element(ty));
        let (routine, combine): (_, fn(u32, u32) -> u32) = match operator {
            _ if matches!(elements.map(|element| self.types.base(element)), [Some(left), Some(right)] if left != right) =>
            {
                return self.bad_operands(&left, operator, &right, span);
            }
            Operator::Plus => ("union", |left, right| left | right),
            Operator::Minus => ("difference", |left, right| left & !right),
            Operator::Times => ("intersection", |left, right| left & right),
            Operator::Either => ("symmetric_difference", |left, right| left ^ right),
            Operator::Compare(Relation::Equal | Relation::Unequal) => {
                ("same_set", |left, right| left ^ right)
            }
            Operator::Compare(Relation::AtMost) => ("is_subset", |left, right| left & !right),
            Operator::Compare(Relation::AtLeast) => ("is_superset", |left, right| right & !left),
            _ => return self.bad_operands(&left, operator, &right, span),
        };
        let common = self.common_element(&left, &right);
        let element =
            if matches!(operator, Operator::Minus | Operator::Times) && elements[0] != Ty::VOID {
                elements[0]
            } else {
                common
            };
        let (ty, is_test) = (
            self.types.intern(Shape::Set(element)),
            matches!(operator, Operator::Compare(_)),
        );
        let result = if let (Form::Known(Known::Set(left)), Form::Known(Known::Set(right))) =
            (&left.form, &right.form)
        {
            let members: Members = std::array::from_fn(|word| combine(left[word], right[word]));
            let is_empty = self.ir.value(members == Members::default());
            if is_test {
                self.computed(is_empty, Ty::BOOLEAN, span)
            } else {
                Value {
                    ty,
                    span,
                    form: Form::Known(Known::Set(members)),
                }
            }
        } else {
            let words = self
                .types
                .ordinal(if is_test { common } else { element })
                .map_or(1, |ordinal| ordinal.high.min(255) / 32 + 1);
            let mut arguments = vec![
                self.address(left),
                self.address(right),
                self.ir.at(span).value(words),
            ];
            let set = (!is_test).then(|| self.new_set(Members::default()).0);
            arguments.extend(set.map(|set| self.ir.address(set)));
            let call = self.runtime(routine, arguments);
            match set.map(|set| self.ir.address(set)) {
                Some(address) => Value::place(
                    self.ir.sequence(vec![call], address),
                    Root::Temporary,
                    ty,
                    span,
                ),
                None => self.computed(call, Ty::BOOLEAN, span),
            }
        };
        if operator == Operator::Compare(Relation::Unequal) {
            self.unary(Operator::Not, result, span)
        } else {
            result
        }
    }

    /// The narrowest of the element types at hand that holds the members of both sets.
    fn common_element(&self, left: &Value, right: &Value) -> Ty {
        let holds = |element: Ty, set: &Value| {
            let own = self.types.ordinal(self.set_element(set.ty));
            self.types
                .ordinal(element)
                .is_some_and(|element| match &set.form {
                    Form::Known(Known::Set(members)) => {
                        runs(members).all(|(low, high)| element.low <= low && high <= element.high)
                    }
                    _ => own.is_none_or(|own| element.covers(own)),
                })
        };
        let elements = [left.ty, right.ty].map(|ty| self.set_element(ty));
        let fitting = elements
            .into_iter()
            .filter(|&element| holds(element, left) && holds(element, right));
        let widest = if self.types.is_integer(elements[0]) {
            Ty::BYTE
        } else {
            self.types.whole(elements[0])
        };
        fitting
            .min_by_key(|&element| self.types.ordinal(element).map(Ordinal::count))
            .unwrap_or(widest)
    }

    /// Translates `s := s + [x]` and `s := s - [x]` as `Include` and `Exclude`, if it is one of those.
    pub(super) fn update_set(&mut self, place: &Value, target: NodeId, source: NodeId) -> bool {
        let (Shape::Set(element), &Form::Place { address, root }) =
            (self.types[place.ty], &place.form)
        else {
            return false;
        };
        let [left, sign, right] = self.tree.parts(source);
        let (Some(Kind::Sign(operator @ (Operator::Plus | Operator::Minus))), &[member]) =
            (self.tree.kind(sign), self.tree.children(right))
        else {
            return false;
        };
        let has_no_call =
            !self.ir.body[address].effects.any(Effects::WRITES) && !self.text(member).contains('(');
        if !has_no_call
            || self.key(left) != self.key(target)
            || !self.is(right, Kind::Brackets)
            || self.is(member, Kind::Range)
            || self.settings.is_borland
        {
            return false;
        }
        self.note_set(Some(root));
        let member = self.value(member);
        let member = if operator == Operator::Plus {
            self.member(member, element)
        } else {
            self.member(member, self.types.whole(element))
        };
        self.ir.at(self.tree.span(source));
        self.emit_runtime(
            if operator == Operator::Plus {
                "include"
            } else {
                "exclude"
            },
            (address, member),
        );
        true
    }
}
