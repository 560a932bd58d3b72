//! `while`, `repeat` and both kinds of `for`.
//!
//! A `for` between two constants is also watched for an index that must go out of range:
//!
//! ```text
//! for i := 0 to 10 do a[i] := 0     { a is an array[1..10] }
//! ```
//!
//! That is certain only if every round evaluates the index, and nothing leaves the loop early.

use plc_frontend::Diagnostic;
use plc_middle::{Op, Span};

use super::Checker;
use super::jumps::Enclosure;
use super::values::{Form, Listed, Root, Value};
use crate::dialect::Dialect;
use crate::mistakes;
use crate::syntax::{self, Direction, Name};
use crate::typed::{
    Collection, Condition, ExprId, ExprKind, ForInLoop, ForLoop, StatementId, StatementKind,
    VariableId,
};
use crate::types::{Base, Excess, Members, Shape, Ty};

#[derive(Default)]
pub(super) struct OpenLoop {
    count: Option<KnownCount>,
    /// The warnings that hold unless something leaves the loop, or a round of it, early.
    suspicions: Vec<Diagnostic>,
    may_end_early: bool,
}

/// The values that a counter takes, each in its turn.
#[derive(Clone, Copy)]
struct KnownCount {
    counter: VariableId,
    low: i64,
    high: i64,
    head: Span,
    /// The frame's count of branches in the body. Any further one may pass over an index.
    branches: usize,
}

impl Checker<'_> {
    /// The body of a loop with no known count is a branch: it may not run at all.
    fn loop_body(
        &mut self,
        count: Option<KnownCount>,
        check: impl FnOnce(&mut Self) -> StatementId,
    ) -> StatementId {
        self.frame().loops.push(OpenLoop {
            count,
            ..OpenLoop::default()
        });
        let body = if count.is_some() {
            check(self)
        } else {
            self.in_branch(check)
        };
        let closed = self.frame().loops.pop().unwrap_or_default();
        if !closed.may_end_early {
            for warning in closed.suspicions {
                self.report(warning);
            }
        }
        body
    }

    pub(super) fn while_loop(
        &mut self,
        condition: syntax::ExprId,
        body: syntax::StatementId,
    ) -> StatementKind {
        let condition = self.condition(condition);
        self.warn_of_waiting_for_no_key(condition, true);
        let body = self.loop_body(None, |this| this.statement(body));
        StatementKind::While { condition, body }
    }

    pub(super) fn repeat_loop(
        &mut self,
        body: &[syntax::StatementId],
        condition: syntax::ExprId,
        span: Span,
    ) -> StatementKind {
        let body = self.loop_body(None, |this| this.sequence(body, span));
        let until = self.condition(condition);
        self.warn_of_waiting_for_no_key(until, false);
        StatementKind::Repeat { body, until }
    }

    /// `KeyPressed` is always true, so a loop that empties the keyboard never ends.
    fn warn_of_waiting_for_no_key(&mut self, condition: Condition, goes_on: bool) {
        let is_endless = self.typed.ordinal(condition.value) == Some(goes_on.into());
        if is_endless && self.key(condition.span).contains("keypressed") {
            self.report(mistakes::key_always_pressed(condition.span));
        }
    }

    pub(super) fn for_loop(&mut self, written: &syntax::ForLoop) -> StatementKind {
        let head = self
            .span_of(written.counter)
            .to(self.span_of(written.limit));
        let mut counter = self.target(written.counter);
        let is_name = matches!(
            self.syntax.exprs[written.counter].kind,
            syntax::ExprKind::Name
        );
        if !is_name
            && self.settings.dialect != Dialect::Tp
            && self.whole_variable(&counter).is_none()
        {
            counter = self.fail(mistakes::counter_is_a_part(counter.span));
        }
        let counter = self.require_ordinal(counter);
        let is_subrange = self
            .types
            .ordinal(counter.ty)
            .is_some_and(|range| range.excess == Excess::Trapped);
        let bound_type = if is_subrange {
            self.types.whole(counter.ty)
        } else {
            counter.ty
        };
        let start = self.value_as(written.start, bound_type);
        let limit = self.value_as(written.limit, bound_type);
        self.warn_of_bounds(counter.ty, [start, limit]);

        let direction = written.direction;
        let count = self.known_count(&counter, start, direction, limit, head);
        let body = self.for_body(&counter, count, written.body, head);
        let counter = self.node_of(counter);
        StatementKind::For(ForLoop {
            counter,
            start,
            direction,
            limit,
            body,
            head,
        })
    }

    fn warn_of_bounds(&mut self, counter: Ty, bounds: [ExprId; 2]) {
        let Some(range) = self.types.ordinal(counter) else {
            return;
        };
        for bound in bounds {
            if let Some(value) = self.typed.ordinal(bound)
                && range.excess == Excess::Trapped
                && !range.contains(value)
            {
                let spelt = self.types.spell_value(counter, value);
                let span = self.typed.exprs[bound].span;
                self.report(mistakes::value_out_of_range(
                    &spelt,
                    &self.types.spell(counter),
                    false,
                    span,
                ));
            }
        }
    }

    fn known_count(
        &mut self,
        counter: &Value,
        start: ExprId,
        direction: Direction,
        limit: ExprId,
        head: Span,
    ) -> Option<KnownCount> {
        let start = self.typed.ordinal(start)?;
        let limit = self.typed.ordinal(limit)?;
        let (low, high) = match direction {
            Direction::Up => (start, limit),
            Direction::Down => (limit, start),
        };
        let counter = self.whole_variable(counter)?;
        let branches = self.frame().branches;
        (low <= high).then_some(KnownCount {
            counter,
            low,
            high,
            head,
            branches,
        })
    }

    fn whole_variable(&self, place: &Value) -> Option<VariableId> {
        match place.form {
            Form::Place { expr, .. }
                if let ExprKind::Variable(variable) = self.typed.exprs[expr].kind =>
            {
                Some(variable)
            }
            _ => None,
        }
    }

    /// The body may not change the loop's variable.
    fn for_body(
        &mut self,
        variable: &Value,
        count: Option<KnownCount>,
        body: syntax::StatementId,
        head: Span,
    ) -> StatementId {
        self.warn_of_empty_body(body, "for", "do");
        self.note_set(variable);
        let variable = self.whole_variable(variable);
        if let Some(variable) = variable {
            self.usage[variable].counting = Some(head);
        }
        let body = self.loop_body(count, |this| {
            this.enclosed(Enclosure::Stateful, |this| this.statement(body))
        });
        if let Some(variable) = variable {
            self.usage[variable].counting = None;
        }
        body
    }

    pub(super) fn for_in_loop(
        &mut self,
        variable: Name,
        collection: syntax::ExprId,
        body: syntax::StatementId,
    ) -> StatementKind {
        let head = variable.span.to(self.span_of(collection));
        let variable = self.target_named(variable.span);
        let collection = self.collection_value(collection, variable.ty);
        let span = collection.span;
        let (mut collection, element) = match self.types[collection.ty] {
            Shape::Ordinal(_) if collection.is_type() => (Collection::Ordinals, collection.ty),
            // `[]` has no members, of any type.
            Shape::Set(Ty::VOID) => (Collection::Set(self.read(collection)), variable.ty),
            Shape::Set(element) => (Collection::Set(self.read(collection)), element),
            Shape::String { .. } if !collection.is_type() => {
                (Collection::String(self.read(collection)), Ty::CHAR)
            }
            _ if !collection.is_type()
                && let Some(element) = self.types.element(collection.ty) =>
            {
                (Collection::Array(self.read(collection)), element)
            }
            _ => (
                Collection::Ordinals,
                self.mismatch(&collection, "an array, a string, a set or an ordinal type")
                    .ty,
            ),
        };
        let mut element = self.place(ExprKind::Each, Root::Temporary, element, span);
        let mut each = self.node_of(element.clone());

        // A loop over a matrix is one over its rows, around one over each row.
        let mut outer = Vec::new();
        while let Shape::Array { element: inner, .. } = self.types[element.ty]
            && self.distance(&element, variable.ty).is_none()
        {
            outer.push((collection, each));
            collection = Collection::Array(each);
            element = self.place(ExprKind::Each, Root::Temporary, inner, span);
            each = self.node_of(element.clone());
        }
        let assignment = Some(self.assignment(variable.clone(), element, head));
        let body = self.for_body(&variable, None, body, head);
        let is_inner = !outer.is_empty();
        let mut whole = ForInLoop {
            collection,
            each,
            assignment,
            is_inner,
            body,
            head,
        };
        while let Some((collection, each)) = outer.pop() {
            let body = self.add_statement(StatementKind::ForIn(whole), head);
            let is_inner = !outer.is_empty();
            whole = ForInLoop {
                collection,
                each,
                assignment: None,
                is_inner,
                body,
                head,
            };
        }
        StatementKind::ForIn(whole)
    }

    /// `[…]` is a set if it can be one, as in Free Pascal.
    fn collection_value(&mut self, expr: syntax::ExprId, element: Ty) -> Value {
        let value = self.evaluate(expr);
        let fits_set = |Listed { low, high }: &Listed| {
            let is_small = low
                .as_ordinal()
                .is_some_and(|ordinal| (0..=Members::HIGHEST).contains(&ordinal));
            high.is_some() || is_small || !self.types.is_integer(low.ty)
        };
        match &value.form {
            Form::Type if self.types.ordinal(value.ty).is_some() => value,
            Form::Brackets(elements)
                if self.types.ordinal(element).is_some() && elements.iter().all(fits_set) =>
            {
                self.as_set(value)
            }
            Form::Brackets(_) => {
                let array = self.types.intern(Shape::Dynamic(element));
                self.convert(value, array)
            }
            _ if self.types.base(value.ty) == Some(Base::Char) => self.convert(value, Ty::STRING),
            _ => self.settle(value),
        }
    }

    /// `break` or `continue`.
    pub(super) fn leave_round(&mut self, statement: StatementKind, span: Span) -> Value {
        if self.frame().loops.is_empty() {
            return self.fail(mistakes::outside_loop(self.text(span), span));
        }
        self.note_early_exit();
        self.action(statement, span)
    }

    /// For a jump of any kind, after which an index of any open loop may go unevaluated.
    pub(super) fn note_early_exit(&mut self) {
        // Those outside a loop that is marked are marked too.
        for open in self
            .frame()
            .loops
            .iter_mut()
            .rev()
            .take_while(|open| !open.may_end_early)
        {
            open.may_end_early = true;
        }
    }

    /// Notes an index that is a counter, give or take a constant, if the count takes it out of range.
    pub(super) fn suspect_counter(&mut self, index: &Value, indexes: Ty) -> Option<()> {
        let (Form::Place { expr, .. } | Form::Computed(expr)) = index.form else {
            return None;
        };
        let (variable, offset) = self.variable_and_offset(expr)?;
        let bounds = self.types.ordinal(indexes)?;
        self.usage[variable].counting?;
        let frame = self.frame();
        let position = frame
            .loops
            .iter()
            .rposition(|open| open.count.is_some_and(|count| count.counter == variable))?;
        let count = frame.loops[position]
            .count
            .filter(|count| count.branches == frame.branches)?;
        let extremes = [count.low, count.high].map(|value| value.saturating_add(offset));
        let outside = extremes
            .into_iter()
            .find(|&value| !bounds.contains(value))?;
        let spelt = self.types.spell_value(indexes, outside);
        let warning = mistakes::loop_passes_bounds(
            &spelt,
            &self.types.spell(indexes),
            index.span,
            count.head,
        );
        self.frame().loops[position].suspicions.push(warning);
        Some(())
    }

    /// The parts of `i`, `i + 1` or `i - 1`.
    fn variable_and_offset(&self, index: ExprId) -> Option<(VariableId, i64)> {
        let (base, offset) = match self.typed.exprs[index].kind {
            ExprKind::Operation {
                op: Op::Add(_),
                ref operands,
            } => (operands[0], self.typed.ordinal(operands[1])?),
            ExprKind::Operation {
                op: Op::Sub(_),
                ref operands,
            } => (operands[0], self.typed.ordinal(operands[1])?.checked_neg()?),
            _ => (index, 0),
        };
        match self.typed.exprs[base].kind {
            ExprKind::Variable(variable) => Some((variable, offset)),
            _ => None,
        }
    }
}
