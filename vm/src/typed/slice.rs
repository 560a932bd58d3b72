//! A slice in one cell: its length in the high half, and the cell of its first element in the low.
//!
//! A slice is made only from an array or from a longer slice, so all its elements exist. Like an
//! address, it cannot leave its frame upwards, and owns nothing. A cell of zeros is an empty one.

pub(crate) const LENGTH_SHIFT: u32 = 32;

/// So that the length survives a shift with sign. No machine has that many cells.
pub(crate) const LONGEST: u64 = i32::MAX as u64;

#[derive(Clone, Copy)]
pub(crate) struct Slice {
    pub(crate) start: u64,
    pub(crate) length: u64,
}

impl Slice {
    #[inline]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self {
            start: bits & u64::from(u32::MAX),
            length: bits >> LENGTH_SHIFT,
        }
    }

    pub(crate) fn bits(self) -> u64 {
        self.length << LENGTH_SHIFT | self.start
    }
}
