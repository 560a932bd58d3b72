//! The faults that open calls have caught. A handler can pass one on, and if nothing else catches
//! it, the run ends as it would have with no handler: at the first place, with the first values.

use super::{Cause, Fault, FaultKind, Shown};

/// The last fault that was caught at each depth of calls, the deepest last.
#[derive(Clone, Default)]
pub(crate) struct Caught(Vec<(usize, Box<Fault>)>);

impl Caught {
    pub(crate) fn keep(&mut self, depth: usize, fault: Box<Fault>) {
        let outer = self.0.partition_point(|&(own, _)| own < depth);
        self.0.truncate(outer);
        self.0.push((depth, fault));
    }

    pub(crate) fn take(&mut self, depth: usize) -> Option<Box<Fault>> {
        let position = self.position(depth)?;
        Some(self.0.remove(position).1)
    }

    /// What the instruction `caught` gives.
    pub(crate) fn number_at(&self, depth: usize) -> u64 {
        let Some(position) = self.position(depth) else {
            return 0;
        };
        let fault = &self.0[position].1;
        match (&fault.cause, fault.kind()) {
            (Cause::DivisionByZero(Some(Shown::Real(_))), _) => 2,
            (_, FaultKind::DivisionByZero) => 1,
            (Cause::RealTooLarge(_), _) => 4,
            (_, FaultKind::Overflow) => 3,
            (_, FaultKind::OutOfRange | FaultKind::Index) => 5,
            (_, FaultKind::Pointer | FaultKind::Address) => 6,
            (_, FaultKind::Input) => 7,
            _ => 8,
        }
    }

    fn position(&self, depth: usize) -> Option<usize> {
        self.0.iter().rposition(|&(own, _)| own == depth)
    }
}
