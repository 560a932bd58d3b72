//! What a run may use, and how it is told to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use crate::fault::{Cause, Fallible};
use crate::host::SharedHost;

#[derive(Clone, Debug)]
pub struct Limits {
    pub steps: Option<u64>,
    /// Bytes of the program's own data.
    pub memory: usize,
    /// Nested calls.
    pub depth: usize,
    /// Whether steps are counted even with no limit on them.
    pub count_steps: bool,
    /// To note what EWVM's page would make of the run: the bytes of the program, as the page posts it.
    pub watch_page: Option<usize>,
    pub interrupt: Interrupt,
    pub host: SharedHost,
    /// The program's name, and then the words that it was started with.
    pub arguments: Vec<String>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: None,
            memory: 1 << 30,
            depth: 1_000_000,
            count_steps: false,
            watch_page: None,
            interrupt: Interrupt::default(),
            host: SharedHost::default(),
            arguments: Vec::new(),
        }
    }
}

/// Stops a run from another thread. The machine has no clock: whoever sets a time limit keeps the time.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicU8>);

impl Interrupt {
    // Native code takes the flag for a signed number, and tests its sign.
    const TIME: u8 = 0x81;
    const USER: u8 = 0x82;

    pub fn time_out(&self) {
        self.0.store(Self::TIME, Ordering::Relaxed);
    }

    pub fn cancel(&self) {
        self.0.store(Self::USER, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    #[cfg(feature = "native")]
    pub(crate) fn flag(&self) -> &AtomicU8 {
        &self.0
    }

    pub(crate) fn cause(&self) -> Cause {
        match self.0.load(Ordering::Relaxed) {
            Self::TIME => Cause::TimeLimit,
            _ => Cause::Interrupted,
        }
    }
}

/// The part of the memory limit that is still unused.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    limit: usize,
    spare: usize,
}

impl Budget {
    pub(crate) fn new(limit: usize) -> Self {
        Self {
            limit,
            spare: limit,
        }
    }

    pub(crate) fn spare(&self) -> usize {
        self.spare
    }

    pub(crate) fn used(&self) -> usize {
        self.limit - self.spare
    }

    pub(crate) fn take(&mut self, bytes: usize) -> Fallible<()> {
        self.spare = self
            .spare
            .checked_sub(bytes)
            .ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    pub(crate) fn give(&mut self, bytes: usize) {
        self.spare += bytes;
    }

    /// Makes room for `length` elements, at least doubling where the limit allows.
    pub(crate) fn grow<T>(&mut self, vector: &mut Vec<T>, length: usize) -> Fallible<()> {
        let old = vector.capacity();
        if length <= old {
            return Ok(());
        }
        let affordable = old + self.spare / size_of::<T>();
        let capacity = length.max((old * 2).min(old + (affordable - old) / 2));
        if capacity > affordable || vector.try_reserve_exact(capacity - vector.len()).is_err() {
            return Err(self.exceeded());
        }
        self.take((vector.capacity() - old) * size_of::<T>())
    }

    #[cold]
    pub(crate) fn exceeded(&self) -> Box<Cause> {
        Box::new(Cause::MemoryLimit(self.limit))
    }
}
