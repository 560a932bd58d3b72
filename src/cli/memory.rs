//! The allocator, which ends the process with a message when the system has no more memory.
//!
//! Rust would abort, and stable Rust has no hook for that.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use mimalloc::MiMalloc;

use super::Failure;
use super::report::tell;

// A compilation is mostly small allocations, which mimalloc makes a fifth faster.
#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

/// Rendered in advance, since that takes memory.
static MESSAGE: OnceLock<String> = OnceLock::new();
static IS_RUNNING: AtomicBool = AtomicBool::new(false);

/// From this size on, a run's request may be one that the machine can do without.
const LARGE: usize = 1 << 20;

/// From this size on, a block comes from the system. A machine reserves a gigabyte of zeros and touches
/// little of it, but mimalloc would clear it all each time that it used the block again.
const HUGE: usize = 32 << 20;

struct Reporting;

pub(super) fn prepare_message(message: String) {
    let _ = MESSAGE.set(message);
}

/// From now on the machine is told of a large request that fails, and reports it with its place.
pub(super) fn start_running() {
    IS_RUNNING.store(true, Ordering::Relaxed);
}

pub(super) fn exhausted() -> ! {
    tell(
        MESSAGE
            .get()
            .map_or("error: out of memory\n", String::as_str),
    );
    let failure = if IS_RUNNING.load(Ordering::Relaxed) {
        Failure::Limit
    } else {
        Failure::Source
    };
    #[expect(clippy::exit, reason = "an allocator cannot unwind")]
    std::process::exit(failure as i32)
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && !(size >= LARGE && IS_RUNNING.load(Ordering::Relaxed)) {
        exhausted();
    }
    block
}

/// Asks for large pages for a huge block that is going to be filled, as mimalloc does for its own.
#[inline]
fn to_be_filled(block: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if size >= HUGE && !block.is_null() {
        let before = block.addr() % 4096;
        // SAFETY: this advice changes no byte, and a system that does not take it only says so.
        unsafe {
            libc::madvise(
                block.wrapping_sub(before).cast(),
                before + size,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    checked(block, size)
}

macro_rules! by_size {
    ($size:expr, $($call:tt)*) => {
        if $size < HUGE { MiMalloc.$($call)* } else { System.$($call)* }
    };
}

// SAFETY: a block's size says which allocator it belongs to. Each method hands its arguments to that one, and
// gives its result or does not return.
unsafe impl GlobalAlloc for Reporting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that either allocator needs.
        to_be_filled(
            unsafe { by_size!(layout.size(), alloc(layout)) },
            layout.size(),
        )
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(
            unsafe { by_size!(layout.size(), alloc_zeroed(layout)) },
            layout.size(),
        )
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above. The caller also promises that `size` makes a layout with this alignment, and the
        // copy keeps within two blocks that are distinct.
        unsafe {
            if (layout.size() < HUGE) == (size < HUGE) {
                return checked(by_size!(size, realloc(block, layout, size)), size);
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { by_size!(layout.size(), dealloc(block, layout)) }
    }
}
