//! Range analysis: the bounds of each cached integer, which spare most checks of overflow and of indexes.
//!
//! ```text
//! while i < 10 { a[i] = 0; i = i + 1 }      within the loop i <= 9, so i + 1 cannot overflow
//! ```
//!
//! A loop's header first assumes that whatever grows does so almost without end, which is *widening*. If less
//! than that comes round, the next attempt assumes just what came, which is *narrowing*, and is believed
//! only if that holds. A range that is too narrow would drop a check that keeps memory safe.

use cranelift_codegen::ir::{InstructionData, Opcode, Value, ValueDef};

use super::cells::Cached;
use super::jumps::Comparison;
use super::{Dialect, Lowering};
use crate::register::op::{Domain, Reg, Term};

/// How often what is assumed of one cell at one header may change.
const MOST_CHANGES: u8 = 5;
/// A bound is widened to this first. A step from here does not wrap, and so a counter keeps its other bound.
const FAR: i64 = 1 << 61;
/// A loop with no more rounds than this, and no loop inside, need not look for an interrupt.
const BRIEF: i64 = 1 << 20;

/// The least and the greatest that an integer or an index can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub(super) low: i64,
    pub(super) high: i64,
}

/// The range that a result would have if integers had no end.
#[derive(Clone, Copy)]
pub(super) struct Ideal {
    pub(super) low: i128,
    pub(super) high: i128,
}

impl Range {
    pub(super) const ANY: Self = Self::new(i64::MIN, i64::MAX);
    pub(super) const EMPTY: Self = Self::new(i64::MAX, i64::MIN);

    pub(super) const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub(super) fn only(value: i64) -> Self {
        Self::new(value, value)
    }

    pub(super) fn covering(ranges: impl Iterator<Item = Self>) -> Self {
        ranges.fold(Self::EMPTY, Self::union)
    }

    pub(super) fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub(super) fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(super) fn is_within(self, outer: Self) -> bool {
        self.union(outer) == outer
    }

    fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub(super) fn intersection(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// If the two have nothing in common, the code cannot run, and any range will do.
    pub(super) fn restricted(self, bounds: Self) -> Self {
        let common = self.intersection(bounds);
        if common.is_empty() { self } else { common }
    }
}

impl Ideal {
    pub(super) const UNBOUNDED: Self = Self {
        low: i128::MIN,
        high: i128::MAX,
    };

    pub(super) fn new(low: i64, high: i64) -> Self {
        Self {
            low: low.into(),
            high: high.into(),
        }
    }

    /// For an operation whose results have their ends where its operands have theirs.
    pub(super) fn of(left: Range, right: Range, op: fn(i128, i128) -> i128) -> Self {
        let mut ideal = Self {
            low: i128::MAX,
            high: i128::MIN,
        };
        for left in [left.low, left.high] {
            for right in [right.low, right.high] {
                let corner = op(left.into(), right.into());
                ideal.low = ideal.low.min(corner);
                ideal.high = ideal.high.max(corner);
            }
        }
        ideal
    }

    pub(super) fn fits(self, bounds: Range) -> bool {
        i128::from(bounds.low) <= self.low && self.high <= i128::from(bounds.high)
    }

    pub(super) fn clamped(self, bounds: Range) -> Range {
        let clamp = |end: i128| end.clamp(bounds.low.into(), bounds.high.into()) as i64;
        Range::new(clamp(self.low), clamp(self.high))
    }
}

/// The range of one phi at a loop's header.
#[derive(Clone, Copy)]
pub(super) struct LoopBounds {
    /// What is taken to come round the loop.
    assumed: Range,
    /// In the attempt at hand: what has come from before the loop, and what round it.
    entered: Range,
    came: Range,
    /// All that the phi's form can hold.
    widest: Range,
    changes: u8,
}

impl Default for LoopBounds {
    fn default() -> Self {
        Self {
            assumed: Range::EMPTY,
            entered: Range::EMPTY,
            came: Range::EMPTY,
            widest: Range::ANY,
            changes: 0,
        }
    }
}

impl LoopBounds {
    /// Starts an attempt, and gives the range of the phi in it.
    pub(super) fn enter(&mut self, entered: Range, widest: Range) -> Range {
        self.entered = entered;
        self.came = Range::EMPTY;
        self.widest = widest;
        self.assumed.union(entered)
    }

    pub(super) fn come_round(&mut self, range: Range) {
        self.came = self.came.union(range);
    }

    /// Says whether the assumption has failed, and so has changed.
    pub(super) fn widen(&mut self) -> bool {
        let used = self.assumed.union(self.entered);
        if self.came.is_within(used) {
            return false;
        }
        let gives_up = self.changes >= MOST_CHANGES;
        if gives_up || self.came.low < used.low {
            let is_near = !gives_up && self.came.low >= -FAR;
            self.assumed.low = if is_near { -FAR } else { i64::MIN };
        }
        if gives_up || self.came.high > used.high {
            let is_near = !gives_up && self.came.high <= FAR;
            self.assumed.high = if is_near { FAR } else { i64::MAX };
        }
        self.changes += 1;
        true
    }

    /// Says whether a narrower assumption is worth another attempt, and so has been made.
    pub(super) fn narrow(&mut self) -> bool {
        let used = self.assumed.union(self.entered);
        let enough = self.came.union(self.entered);
        // What has only moved by a step from no bound at all is no better.
        let is_far = |end: i64, widest: i64| end.abs_diff(widest) > widest.unsigned_abs() / 2;
        let gains = (enough.low > used.low && is_far(enough.low, self.widest.low))
            || (enough.high < used.high && is_far(enough.high, self.widest.high));
        if !gains || self.changes >= MOST_CHANGES {
            return false;
        }
        self.assumed = self.came;
        self.changes += 1;
        true
    }
}

impl<D: Dialect> Lowering<'_, D> {
    fn cached_integer(&self, register: Reg) -> Option<Cached> {
        self.state
            .get(self.register(register))
            .filter(|cached| cached.form == D::INTEGER)
    }

    /// From here on, the register is known to lie within the bounds.
    pub(super) fn restrict(&mut self, register: Reg, bounds: Range) {
        if let Some(cached) = self.cached_integer(register) {
            let restricted = cached.within(cached.range.restricted(bounds));
            self.state.set(self.register(register), restricted);
        }
    }

    /// From here on, the comparison is known to hold.
    pub(super) fn assume(&mut self, comparison: Comparison) {
        if let Domain::Real | Domain::Unsigned = comparison.domain {
            return;
        }
        let right = match comparison.right {
            Term::Bits(bits) => {
                Some(self.constant(bits as u64)).filter(|constant| constant.form == D::INTEGER)
            }
            Term::Register(register) => self.cached_integer(register),
        };
        let Some(right) = right else { return };
        let Some(left) = self.cached_integer(comparison.left) else {
            return;
        };

        let relation = comparison.relation;
        let gap = i64::from(!relation.holds(0, 0));
        let below = |limit: Cached| Range::new(i64::MIN, limit.range.high.saturating_sub(gap));
        let above = |limit: Cached| Range::new(limit.range.low.saturating_add(gap), i64::MAX);
        let may_be_less = relation.holds(0, 1);
        let may_be_greater = relation.holds(1, 0);
        let (left_bounds, right_bounds) = match (may_be_less, may_be_greater) {
            (true, false) => (below(right), above(left)),
            (false, true) => (above(right), below(left)),
            (false, false) => (right.range, left.range),
            (true, true) => return,
        };
        self.restrict(comparison.left, left_bounds);
        if let Term::Register(register) = comparison.right {
            self.restrict(register, right_bounds);
        }
    }

    /// Whether `new` is a counter with few values moved up, or down; none if it is neither.
    pub(super) fn counts(&self, old: Cached, new: Value) -> Option<bool> {
        let dfg = &self.cursor.func.dfg;
        let made = |value| {
            if let ValueDef::Result(inst, 0) = dfg.value_def(value) {
                Some(dfg.insts[inst])
            } else {
                None
            }
        };
        let InstructionData::Binary {
            opcode: Opcode::Iadd,
            args: [base, step],
        } = made(new)?
        else {
            return None;
        };
        let InstructionData::UnaryImm {
            opcode: Opcode::Iconst,
            imm,
        } = made(step)?
        else {
            return None;
        };
        (base == old.value
            && imm.bits() != 0
            && old.range.high.abs_diff(old.range.low) < BRIEF as u64)
            .then_some(imm.bits() > 0)
    }
}
