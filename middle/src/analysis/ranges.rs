//! Finds an interval for each integer, character and truth value, with what branches and checks imply.
//!
//! Each sweep assumes something of the values that come round a loop, and finds what really comes. The
//! assumptions are widened until they hold, and then narrowed once to what came.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Analysis, DefinitionId, Origin, Range, Step, ValueId};
use crate::builder::Builder;
use crate::ir::{BlockId, Body, Exit, ExprId, Kind};
use crate::op::{Op, Relation};
use crate::target::TargetDescription;
use crate::types::{Type, TypeId};

/// After this many sweeps nothing is assumed of what is still changing, and after one more, of anything.
const PATIENT_SWEEPS: usize = 3;
/// How far into a condition its meaning is followed.
const DEEPEST_CONDITION: u32 = 8;

/// A [`Range`] in half the room.
#[derive(Clone, Copy, PartialEq)]
struct Packed(i64, i64);

impl Default for Packed {
    fn default() -> Self {
        Range::ANY.into()
    }
}

impl From<Range> for Packed {
    fn from(range: Range) -> Self {
        Self(range.low as i64, range.high as i64)
    }
}

impl Packed {
    fn get(self) -> Range {
        Range::new(self.0, self.1)
    }
}

pub(crate) struct Ranges(SecondaryMap<ExprId, Packed>);

#[derive(Clone, Copy, Default)]
struct Phi {
    /// What comes from earlier blocks and what comes round a loop, in this sweep.
    entering: Option<Packed>,
    returning: Option<Packed>,
    assumed: Option<Packed>,
    /// What a test of the value suggests that it stays within.
    hint: Option<Packed>,
}

struct Sweep<'a> {
    builder: &'a Builder<'a>,
    body: &'a Body,
    analysis: &'a Analysis,
    integers: Range,
    ranges: SecondaryMap<ExprId, Packed>,
    /// It holds only within what is open, so `undo` has its earlier entries.
    known: Vec<Packed>,
    undo: Vec<(ValueId, Packed)>,
    phis: Vec<Phi>,
    /// The last value that each was compared with, as the end that it cannot pass.
    limits: SecondaryMap<ValueId, Option<Packed>>,
}

impl Ranges {
    pub(crate) fn of(
        builder: &Builder<'_>,
        target: &TargetDescription,
        analysis: &Analysis,
    ) -> Self {
        let values = &analysis.values;
        let known = values.fixed.keys().map(|value| {
            values
                .constant(value)
                .and_then(|constant| constant.ordinal())
                .map_or(Range::ANY, Range::only)
                .into()
        });
        let mut sweep = Sweep {
            builder,
            body: &builder.body,
            analysis,
            integers: target.range(),
            ranges: SecondaryMap::new(),
            known: known.collect(),
            undo: Vec::new(),
            phis: vec![Phi::default(); values.definitions.all.len()],
            limits: SecondaryMap::new(),
        };
        sweep.ranges.resize(builder.body.exprs.len());
        for round in 0.. {
            sweep.run();
            if !sweep.widen(round) {
                break;
            }
        }
        if sweep.narrow() {
            sweep.run();
        }
        Self(sweep.ranges)
    }

    pub(crate) fn get(&self, id: ExprId) -> Range {
        self.0[id].get()
    }
}

impl Phi {
    fn at_start(self) -> Option<Range> {
        unite(self.entering, self.assumed).map(Packed::get)
    }
}

fn unite(one: Option<Packed>, other: Option<Packed>) -> Option<Packed> {
    one.into_iter()
        .chain(other)
        .reduce(|one, other| Packed(one.0.min(other.0), one.1.max(other.1)))
}

impl Sweep<'_> {
    fn run(&mut self) {
        for phi in &mut self.phis {
            phi.entering = None;
            phi.returning = None;
        }
        let mut marks = Vec::new();
        for &step in &self.analysis.steps {
            match step {
                Step::Expr(id) => self.expr(id),
                Step::Block(block) => {
                    marks.push(self.undo.len());
                    self.enter(block);
                }
                Step::Arm(conditional, holds) => {
                    marks.push(self.undo.len());
                    self.assume(self.body[conditional].operands[0], holds, 0);
                }
                Step::Exit(block) => self.leave(block),
                Step::EndArm | Step::EndBlock => self.roll_back(marks.pop().unwrap_or(0)),
            }
        }
    }

    /// Says whether any assumption had to change.
    fn widen(&mut self, round: usize) -> bool {
        let mut has_changed = false;
        for phi in &mut self.phis {
            let Some(came) = phi.returning.map(Packed::get) else {
                continue;
            };
            let used = phi.at_start().unwrap_or(came);
            if !came.is_within(used) || phi.at_start().is_none() {
                let hint = match phi.hint {
                    Some(hint) if round == 0 => hint.get(),
                    _ => Range::ANY,
                };
                let low = if hint.low <= came.low {
                    hint.low
                } else {
                    Range::ANY.low
                };
                let high = if hint.high >= came.high {
                    hint.high
                } else {
                    Range::ANY.high
                };
                let wider = Range {
                    low: if came.low < used.low { low } else { used.low },
                    high: if came.high > used.high {
                        high
                    } else {
                        used.high
                    },
                };
                phi.assumed = Some(
                    if round < PATIENT_SWEEPS {
                        wider
                    } else {
                        Range::ANY
                    }
                    .into(),
                );
                has_changed = true;
            }
        }
        if has_changed && round > PATIENT_SWEEPS {
            let looping = self.phis.iter_mut().filter(|phi| phi.returning.is_some());
            for phi in looping {
                phi.assumed = Some(Packed::default());
            }
        }
        has_changed
    }

    /// Says whether another sweep could find more.
    fn narrow(&mut self) -> bool {
        let mut has_changed = false;
        for phi in &mut self.phis {
            let used = phi.at_start();
            phi.assumed = phi.returning;
            has_changed |= phi.at_start() != used;
        }
        has_changed
    }

    fn roll_back(&mut self, mark: usize) {
        for (value, old) in self.undo.drain(mark..).rev() {
            self.known[value.index()] = old;
        }
    }

    fn restrict(&mut self, value: ValueId, bounds: Range) {
        let old = self.known[value.index()];
        let new = old.get().clamped(bounds).into();
        if new != old && self.analysis.values.fixed[value].is_none() {
            self.known[value.index()] = new;
            self.undo.push((value, old));
        }
    }

    fn value_of(&self, definition: DefinitionId) -> ValueId {
        self.analysis.values.definitions.all[definition].value
    }

    fn enter(&mut self, block: BlockId) {
        if let &[only] = self.analysis.graph.predecessors(block) {
            self.assume_edge(only, block);
        }
        for &phi in &self.analysis.values.definitions.phis[block] {
            self.restrict(
                self.value_of(phi),
                self.phis[phi.index()].at_start().unwrap_or(Range::ANY),
            );
        }
    }

    fn leave(&mut self, block: BlockId) {
        let graph = &self.analysis.graph;
        let definitions = &self.analysis.values.definitions;
        for next in self.body.blocks[block].exit.successors() {
            if definitions.phis[next].is_empty() {
                continue;
            }
            let mark = self.undo.len();
            let edge = graph.edge(block, next);
            self.assume_edge(block, next);
            for &id in &definitions.phis[next] {
                let Origin::Phi(operands) = &definitions.all[id].origin else {
                    continue;
                };
                let own = self.value_of(id);
                let brought = self.value_of(operands[edge]);
                let phi = &mut self.phis[id.index()];
                let range = Some(self.known[brought.index()]);
                if graph.rank(next) > graph.rank(block) {
                    phi.entering = unite(phi.entering, range);
                } else {
                    phi.returning = unite(phi.returning, range);
                    // A counter that is tested before its step goes one further.
                    let stepped = |limit: Packed| {
                        Packed(limit.0.saturating_sub(1), limit.1.saturating_add(1))
                    };
                    phi.hint = self.limits[brought].or(self.limits[own].map(stepped));
                }
            }
            self.roll_back(mark);
        }
    }

    fn assume_edge(&mut self, from: BlockId, to: BlockId) {
        if let Exit::Branch {
            condition,
            then,
            otherwise,
        } = self.body.blocks[from].exit
            && then != otherwise
        {
            self.assume(condition, to == then, 0);
        }
    }

    fn assume(&mut self, condition: ExprId, holds: bool, depth: u32) {
        self.limit(condition, Range::only(holds.into()));
        let expr = &self.body[condition];
        let is = |id: ExprId, truth: bool| self.range(id) == Range::only(truth.into());
        let implied = match (&expr.kind, &expr.operands[..]) {
            _ if depth == DEEPEST_CONDITION => return,
            (&Kind::Op(Op::Compare(relation)), &[left, right])
                if self.everything(self.body[left].ty).is_some() =>
            {
                let relation = if holds { relation } else { relation.negated() };
                self.compare(left, relation, right);
                return self.compare(right, relation.mirrored(), left);
            }
            (Kind::Op(Op::Below), &[left, right]) if holds && self.range(right).low >= 0 => {
                return self.limit(
                    left,
                    Range {
                        low: 0,
                        high: (self.range(right).high - 1).max(0),
                    },
                );
            }
            (Kind::Op(Op::Not), &[operand]) => [Some((operand, !holds)), None],
            (Kind::Op(op @ (Op::And | Op::Or)), &[left, right]) => {
                let needs_both = holds == (*op == Op::And);
                [(left, right), (right, left)]
                    .map(|(one, other)| (needs_both || is(other, !holds)).then_some((one, holds)))
            }
            (Kind::Conditional, &[test, arm, other]) if is(other, !holds) => {
                [Some((test, true)), Some((arm, holds))]
            }
            (Kind::Conditional, &[test, other, arm]) if is(other, !holds) => {
                [Some((test, false)), Some((arm, holds))]
            }
            _ => return,
        };
        for (part, holds) in implied.into_iter().flatten() {
            self.assume(part, holds, depth + 1);
        }
    }

    fn compare(&mut self, subject: ExprId, relation: Relation, other: ExprId) {
        let Some(value) = self.analysis.values.value(subject) else {
            return;
        };
        let own = self.range(subject);
        let other = self.range(other);
        // A counter runs until it meets its limit.
        let direction = match relation {
            Relation::Unequal if own.low < other.low => Relation::Less,
            Relation::Unequal => Relation::Greater,
            _ => relation,
        };
        self.limits[value] = Some(own.bounds(direction, other).into());
        self.restrict(value, own.clamped(own.bounds(relation, other)));
    }

    fn limit(&mut self, id: ExprId, bounds: Range) {
        if let Some(value) = self.analysis.values.value(id) {
            self.restrict(value, bounds);
        }
    }

    fn range(&self, id: ExprId) -> Range {
        self.ranges[id].get()
    }

    /// None for a type that has no ranges.
    fn everything(&self, ty: TypeId) -> Option<Range> {
        match ty {
            TypeId::INT => Some(self.integers),
            TypeId::BOOL => Some(Range::TRUTH),
            TypeId::CHAR => Some(Range::CHARACTER),
            _ => None,
        }
    }

    fn expr(&mut self, id: ExprId) {
        let expr = &self.body[id];
        let Some((any, value)) = self.everything(expr.ty).zip(self.analysis.values.value(id))
        else {
            if let Kind::Index { checked: true } = expr.kind
                && let Type::Array {
                    first,
                    length: length @ 1..,
                    ..
                } = self.builder.module.types[self.builder.target(expr.operands[0])]
            {
                self.limit(
                    expr.operands[1],
                    Range::new(first, first + (length as i64 - 1)),
                );
            }
            return;
        };
        let operand = |index: usize| {
            expr.operands
                .get(index)
                .map_or(Range::ANY, |&operand| self.range(operand))
        };
        let known = self.known[value.index()];
        let found = match expr.kind {
            Kind::Constant(_) => {
                self.ranges[id] = known;
                return;
            }
            Kind::Op(op) => Range::actual(op, operand(0), operand(1), self.integers),
            Kind::Conditional => Some(operand(1).union(operand(2))),
            _ => None,
        };
        let found = found.filter(|found| expr.ty == TypeId::INT || found.is_within(any));
        // A counter may go one past the machine's integers, on its way out of its loop.
        if found.is_some()
            || !known.get().is_within(Range {
                low: any.low - 1,
                high: any.high + 1,
            })
        {
            self.restrict(value, found.unwrap_or(any));
        }
        self.ranges[id] = self.known[value.index()];
        if let Kind::Op(Op::Check { low, high }) = expr.kind {
            self.limit(expr.operands[0], Range::new(low, high));
        }
    }
}
