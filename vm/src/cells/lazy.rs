//! Cells on a system that supplies a page only when it is touched. They are one allocation of zeros.

pub(crate) type Reserve = Box<[u64]>;

pub(super) fn reserve(length: usize) -> Option<Reserve> {
    bytemuck::allocation::try_zeroed_slice_box(length).ok()
}

/// The system does this by itself.
pub(super) fn commit(_cells: &mut Reserve, _stack_end: usize, _heap_start: usize) -> bool {
    true
}
