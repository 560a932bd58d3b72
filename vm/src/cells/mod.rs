//! The memory that a run's stack and its typed heap share.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(windows), path = "lazy.rs")]
mod system;

use crate::fault::Fallible;
use crate::limits::Budget;

/// The cells of a run: the stack grows up from the first, and the typed heap down from the last.
///
/// They are reserved at once and never move, but take memory only as they are reached.
#[derive(Default)]
pub(crate) struct Cells {
    pub(crate) all: system::Reserve,
    /// The cells below this one are charged to the memory limit, as are those from `heap_start` on.
    pub(crate) stack_end: usize,
    pub(crate) heap_start: usize,
}

impl Cells {
    /// Cell numbers must fit the registers' 32-bit offsets with room to spare.
    const MOST: usize = 1 << 30;

    /// With the bytes that the run may use, which are fewer than `wanted` if the system refuses that many.
    pub(crate) fn reserve(wanted: usize) -> (Self, usize) {
        let attempt = |bytes: usize| system::reserve((bytes / 8).min(Self::MOST));
        let mut bytes = wanted;
        let mut all = attempt(wanted);
        while all.is_none() {
            bytes = bytes.min(Self::MOST.saturating_mul(8)) / 2;
            all = attempt(bytes);
        }
        // Strings and blocks lie outside the cells, so a system that is short must be left room for them.
        if bytes < wanted {
            drop(all);
            return Self::reserve(bytes / 2);
        }
        let all = all.unwrap_or_default();
        (
            Self {
                heap_start: all.len(),
                all,
                stack_end: 0,
            },
            bytes,
        )
    }

    /// Extends the stack so that it includes every cell below `end`.
    pub(crate) fn reach(&mut self, end: usize, budget: &mut Budget) -> Fallible<()> {
        if end > self.stack_end {
            if end > self.heap_start {
                return Err(budget.exceeded());
            }
            let ahead = (budget.spare() / 8 / 64).min(1 << 12);
            let end = end.max((self.stack_end + ahead).min(self.heap_start));
            if !system::commit(&mut self.all, end, self.heap_start) {
                return Err(budget.exceeded());
            }
            budget.take((end - self.stack_end) * 8)?;
            self.stack_end = end;
        }
        Ok(())
    }

    /// The first of `count` heap cells that were never used, and so are zero.
    pub(crate) fn carve(&mut self, count: usize, budget: &mut Budget) -> Fallible<usize> {
        let fits = count <= self.heap_start - self.stack_end;
        if !fits || !system::commit(&mut self.all, self.stack_end, self.heap_start - count) {
            return Err(budget.exceeded());
        }
        budget.take(count * 8)?;
        self.heap_start -= count;
        Ok(self.heap_start)
    }
}

impl Clone for Cells {
    fn clone(&self) -> Self {
        let mut all = system::reserve(self.all.len()).unwrap_or_default();
        let has_memory = all.len() == self.all.len()
            && system::commit(&mut all, self.stack_end, self.heap_start);
        assert!(has_memory, "no memory for a copy of a machine");
        all[..self.stack_end].copy_from_slice(&self.all[..self.stack_end]);
        all[self.heap_start..].copy_from_slice(&self.all[self.heap_start..]);
        Self { all, ..*self }
    }
}
