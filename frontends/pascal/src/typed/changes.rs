//! Where a program may move a dynamic array, and so leave stale an address that leads into it.
//!
//! ```text
//! nodes[n].left := NewNode(3)     { NewNode calls SetLength(nodes, …) }
//! ```
//!
//! The element's address may not be taken before that call. Most calls move no array, and the code
//! for them is shorter, so `check` works out which can. It tells arrays apart by their types alone.

use std::ops::{BitOr, BitOrAssign};

use cranelift_entity::SecondaryMap;
use plc_middle::Span;

use super::{Callee, RoutineId};
use crate::types::{Shape, Ty, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    /// The variable gets its elements in another block, or fewer of them.
    Resize,
    /// The variable gets another array altogether.
    Replace,
}

/// Two sets of array types, with a bit for each type.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ArrayChanges {
    resized: u64,
    replaced: u64,
}

/// For a change to something that has arrays inside it, of whatever types.
const INNER_ARRAYS: u64 = 1 << 63;
/// Any further types share one bit, which errs on the safe side.
const MOST_TYPES: usize = 62;

#[derive(Default)]
pub(crate) struct Changes {
    /// The type that each bit stands for.
    arrays: Vec<Ty>,
    /// What a call of each routine may do to arrays that are not its own.
    pub(crate) by_routine: SecondaryMap<RoutineId, ArrayChanges>,
    pub(crate) by_indirect_call: ArrayChanges,
    /// The calls and statements that may change an array, in the order of their starts.
    pub(crate) sites: Vec<(Span, ArrayChanges)>,
}

impl Changes {
    /// What it does to arrays to change a variable of this type.
    pub(crate) fn of(&mut self, change: Change, ty: Ty, types: &Types) -> ArrayChanges {
        let (own, contents) = match types[ty] {
            Shape::Dynamic(element) => {
                if self.position(ty, types).is_none() && self.arrays.len() < MOST_TYPES {
                    self.arrays.push(ty);
                }
                (self.bit(ty, types), element)
            }
            _ => (0, ty),
        };
        let inner = if types.holds_dynamic_array(contents) {
            INNER_ARRAYS
        } else {
            0
        };
        match change {
            Change::Resize => ArrayChanges {
                resized: own | inner,
                replaced: 0,
            },
            Change::Replace => ArrayChanges {
                resized: 0,
                replaced: own | inner,
            },
        }
    }

    pub(crate) fn by_call(&self, callee: Callee) -> ArrayChanges {
        match callee {
            Callee::Declared(routine) => self.by_routine[routine],
            Callee::Indirect(_) => self.by_indirect_call,
            Callee::Standard(_) => ArrayChanges::default(),
        }
    }

    /// By the parts of a statement or a call, and not by the whole.
    pub(crate) fn inside(&self, span: Span) -> ArrayChanges {
        let first = self
            .sites
            .partition_point(|(site, _)| site.start < span.start);
        self.sites[first..]
            .iter()
            .take_while(|(site, _)| site.start < span.end)
            .filter(|&&(site, _)| site != span && span.contains(site))
            .fold(ArrayChanges::default(), |all, &(_, changes)| all | changes)
    }

    /// Whether an array of this type may move, or lose its last owner.
    pub(crate) fn may_move(&self, changes: ArrayChanges, array: Ty, types: &Types) -> bool {
        (changes.resized | changes.replaced) & (self.bit(array, types) | INNER_ARRAYS) != 0
    }

    /// Whether a variable of this type may get another block, but surely keeps its elements.
    pub(crate) fn only_resizes(&self, changes: ArrayChanges, array: Ty, types: &Types) -> bool {
        changes.resized & !changes.replaced & self.bit(array, types) != 0
    }

    fn position(&self, array: Ty, types: &Types) -> Option<usize> {
        self.arrays
            .iter()
            .position(|&known| types.same(known, array))
    }

    fn bit(&self, array: Ty, types: &Types) -> u64 {
        1 << self.position(array, types).unwrap_or(MOST_TYPES)
    }
}

impl ArrayChanges {
    pub(crate) fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl BitOr for ArrayChanges {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            resized: self.resized | other.resized,
            replaced: self.replaced | other.replaced,
        }
    }
}

impl BitOrAssign for ArrayChanges {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}
