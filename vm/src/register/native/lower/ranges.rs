//! The bounds of integers, which spare most checks of overflow and of indexes.
//!
//! A loop's header first assumes that whatever grows does so without end. If less than that comes round,
//! the next pass assumes what came, and is believed only if that holds.

use cranelift_codegen::ir::{InstructionData, Opcode, Value, ValueDef};

use super::Lowering;
use super::cells::{Form, Held};
use crate::register::op::{Reg, Relation};

/// How often what is assumed of one cell at one header may change.
const MOST_CHANGES: u8 = 4;
/// A loop with no more rounds than this, and no loop inside, need not look for an interrupt.
const BRIEF: i64 = 1 << 20;

/// The least and the greatest that an integer or an index can be.
pub(super) type Range = (i64, i64);
pub(super) const NOTHING: Range = (i64::MAX, i64::MIN);

pub(super) fn union(one: Range, other: Range) -> Range {
    (one.0.min(other.0), one.1.max(other.1))
}

pub(super) fn is_within(inner: Range, outer: Range) -> bool {
    union(inner, outer) == outer
}

/// The ends of an operation's results, for one that has them where its operands have theirs.
pub(super) fn corners(left: Range, right: Range, op: fn(i128, i128) -> i128) -> (i128, i128) {
    let ends = [
        (left.0, right.0),
        (left.0, right.1),
        (left.1, right.0),
        (left.1, right.1),
    ]
    .map(|(a, b)| op(a.into(), b.into()));
    ends.into_iter()
        .fold((i128::MAX, i128::MIN), |(low, high), end| {
            (low.min(end), high.max(end))
        })
}

pub(super) fn clamped((low, high): (i128, i128), bounds: Range) -> Range {
    let clamp = |end: i128| end.clamp(bounds.0.into(), bounds.1.into()) as i64;
    (clamp(low), clamp(high))
}

/// What comes round a loop in one cell.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) assumed: Range,
    /// In this pass: from before the loop, and round it.
    pub(super) entered: Range,
    pub(super) came: Range,
    changes: u8,
}

impl Bounds {
    pub(super) const NEW: Self = Self {
        assumed: NOTHING,
        entered: NOTHING,
        came: NOTHING,
        changes: 0,
    };

    /// These two say whether the assumption has changed.
    pub(super) fn widen(&mut self) -> bool {
        let used = union(self.assumed, self.entered);
        let has_failed = !is_within(self.came, used);
        if has_failed {
            let gives_up = self.changes >= MOST_CHANGES;
            self.assumed.0 = if gives_up || self.came.0 < used.0 {
                i64::MIN
            } else {
                self.assumed.0
            };
            self.assumed.1 = if gives_up || self.came.1 > used.1 {
                i64::MAX
            } else {
                self.assumed.1
            };
            self.changes += 1;
        }
        has_failed
    }

    pub(super) fn narrow(&mut self, widest: Range) -> bool {
        let used = union(self.assumed, self.entered);
        let enough = union(self.came, self.entered);
        // What has only moved by a step from no bound at all is no better.
        let is_far = |end: i64, widest: i64| end.abs_diff(widest) > widest.unsigned_abs() / 2;
        let gains = (enough.0 > used.0 && is_far(enough.0, widest.0))
            || (enough.1 < used.1 && is_far(enough.1, widest.1));
        let has_changed = gains && self.changes < MOST_CHANGES;
        if has_changed {
            self.assumed = self.came;
            self.changes = self.changes + 1;
        }
        has_changed
    }
}

impl Lowering<'_> {
    fn is_integer(&self, held: Held) -> bool {
        held.form
            == if self.typed.is_some() {
                Form::Bits
            } else {
                Form::Integer
            }
    }

    /// From here on, the register is known to lie within the bounds.
    pub(super) fn restrict(&mut self, register: Reg, bounds: Range) {
        let cell = self.register(register);
        if let Some(held) = self.state.get(cell).filter(|&held| self.is_integer(held)) {
            let range = (held.range.0.max(bounds.0), held.range.1.min(bounds.1));
            self.state.set(
                cell,
                Held {
                    range: if range.0 <= range.1 {
                        range
                    } else {
                        held.range
                    },
                    ..held
                },
            );
        }
    }

    /// From here on, the relation is known to hold. `right` is a constant as its cell would have it, or a register.
    pub(super) fn assume(&mut self, relation: Relation, left: Reg, right: Result<i64, Reg>) {
        let other = right
            .map(|bits| Some(self.constant(bits as u64)))
            .unwrap_or_else(|right| self.state.get(self.register(right)));
        let Some((one, other)) = self.state.get(self.register(left)).zip(other) else {
            return;
        };
        let strict = i64::from(!relation.holds(0, 0));
        let least = i64::MIN;
        let most = i64::MAX;
        let below = |limit: Held| (least, limit.range.1.saturating_sub(strict));
        let above = |limit: Held| (limit.range.0.saturating_add(strict), most);
        let bounds = match (relation.holds(0, 1), relation.holds(1, 0)) {
            _ if !(self.is_integer(one) && self.is_integer(other)) => return,
            (true, false) => (below(other), above(one)),
            (false, true) => (above(other), below(one)),
            (false, false) => (other.range, one.range),
            (true, true) => return,
        };
        self.restrict(left, bounds.0);
        if let Some(right) = right.err() {
            self.restrict(right, bounds.1);
        }
    }

    /// Whether `new` is a counter with few values moved up, or down; none if it is neither.
    pub(super) fn counts(&self, old: Held, new: Value) -> Option<bool> {
        let dfg = &self.b.func.dfg;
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
        (base == old.value && imm.bits() != 0 && old.range.1.abs_diff(old.range.0) < BRIEF as u64)
            .then_some(imm.bits() > 0)
    }
}
