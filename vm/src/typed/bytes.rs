//! Byte memory: one run of bytes that grows on request.

use std::ops::Range;

use crate::fault::{Cause, Fallible};
use crate::limits::Budget;

/// The addresses below this one are never valid, so that a small number is not taken for one.
pub(crate) const FIRST_ADDRESS: i64 = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct Bytes(pub(crate) Vec<u8>);

impl Bytes {
    pub(super) fn reserve(&mut self, end: i64, budget: &mut Budget) -> Fallible<()> {
        let length =
            crate::number::clamped_count(end.saturating_sub(FIRST_ADDRESS)).max(self.0.len());
        budget.grow(&mut self.0, length)?;
        self.0.resize(length, 0);
        Ok(())
    }

    /// Where `count` bytes from `address` lie; nowhere if `count` is not positive.
    pub(super) fn range(&self, address: i64, count: i64) -> Fallible<Range<usize>> {
        if count <= 0 {
            return Ok(0..0);
        }
        let start = address.wrapping_sub(FIRST_ADDRESS) as u64;
        match start.checked_add(count as u64) {
            Some(end) if end <= self.0.len() as u64 => Ok(start as usize..end as usize),
            _ if start < self.0.len() as u64 => Cause::PastEndOfMemory { address, count }.raise(),
            _ => Cause::InvalidAddress(address).raise(),
        }
    }
}
