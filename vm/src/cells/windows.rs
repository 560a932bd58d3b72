//! Cells on Windows, which counts all that is allocated against the system's memory, touched or not.
//!
//! So the addresses are only reserved, and pages are committed from both ends as the stack and the heap
//! reach them. Nothing may touch a cell between the two: the engines rely on that everywhere, and the
//! checking build tests it for native code.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};

/// How many cells are committed at a time.
const GRAIN: usize = 1 << 15;

pub(crate) struct Reserve {
    first: NonNull<u64>,
    length: usize,
    /// The cells below this one are committed, as are those from `high` on.
    low: usize,
    high: usize,
}

// SAFETY: it owns its cells, as a box would.
unsafe impl Send for Reserve {}

impl Default for Reserve {
    fn default() -> Self {
        Self {
            first: NonNull::dangling(),
            length: 0,
            low: 0,
            high: 0,
        }
    }
}

pub(super) fn reserve(length: usize) -> Option<Reserve> {
    if length == 0 {
        return Some(Reserve::default());
    }
    // SAFETY: with no address given, the system chooses a range that nothing else has.
    let first = unsafe { VirtualAlloc(std::ptr::null(), length * 8, MEM_RESERVE, PAGE_READWRITE) };
    Some(Reserve {
        first: NonNull::new(first.cast())?,
        length,
        low: 0,
        high: length,
    })
}

/// Makes the cells below `stack_end`, and those from `heap_start` on, usable. Says whether there was memory.
pub(super) fn commit(cells: &mut Reserve, stack_end: usize, heap_start: usize) -> bool {
    let low = stack_end
        .next_multiple_of(GRAIN)
        .min(cells.length)
        .max(cells.low);
    let high = (heap_start / GRAIN * GRAIN).min(cells.high);
    let commit = |start: usize, end: usize| {
        // SAFETY: the range lies within the reserve. Committing a page again leaves it as it is.
        start == end
            || !unsafe {
                VirtualAlloc(
                    cells.first.add(start).as_ptr().cast(),
                    (end - start) * 8,
                    MEM_COMMIT,
                    PAGE_READWRITE,
                )
            }
            .is_null()
    };
    let is_done = commit(cells.low, low) && commit(high, cells.high);
    if is_done {
        cells.low = low;
        cells.high = high;
    }
    is_done
}

impl Deref for Reserve {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        // SAFETY: the range is this value's own, and each cell is committed, as zero, before it is touched.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr(), self.length) }
    }
}

impl DerefMut for Reserve {
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: as above.
        unsafe { std::slice::from_raw_parts_mut(self.first.as_ptr(), self.length) }
    }
}

impl Drop for Reserve {
    fn drop(&mut self) {
        if self.length > 0 {
            // SAFETY: this is the start of a range that `reserve` got, and no reference to it is left.
            unsafe { VirtualFree(self.first.as_ptr().cast(), 0, MEM_RELEASE) };
        }
    }
}
