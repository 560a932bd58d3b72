//! The world outside the machine: files and the clock.
//!
//! A file is a row of bytes, which is read and written by position. So a host keeps no cursor and no
//! buffer, and a language's library can build any kind of file from it.

mod memory;
mod session;

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

pub use self::memory::MemoryHost;
use self::session::Session;
pub(crate) use self::session::{Answer, Journal, Request};

/// An open file, numbered by its host.
pub type FileId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    Existing,
    /// It is made if it is missing, and otherwise keeps its bytes.
    Either,
    New,
    /// It has no name, and goes when it is closed.
    Scratch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileError {
    Missing,
    Exists,
    Full,
    /// For any other reason.
    Refused,
    /// The path leads out of the folders that the run may use. A program cannot catch this.
    Outside,
}

impl FileError {
    /// What a program is told. None if it is stopped instead.
    pub fn code(self) -> Option<i64> {
        match self {
            Self::Missing => Some(-1),
            Self::Exists => Some(-2),
            Self::Full => Some(-3),
            Self::Refused => Some(-4),
            Self::Outside => None,
        }
    }
}

pub type FileResult<T> = Result<T, FileError>;

/// `room` is how many more bytes of the memory limit a host may take.
pub trait Host: Send {
    fn open(&mut self, path: &str, opening: Opening, room: usize) -> FileResult<FileId>;
    fn close(&mut self, file: FileId);
    fn delete(&mut self, path: &str) -> FileResult<()>;
    /// Replaces any file that has the new path.
    fn rename(&mut self, old: &str, new: &str) -> FileResult<()>;
    fn size(&mut self, file: FileId) -> FileResult<u64>;
    /// New bytes are zeros.
    fn resize(&mut self, file: FileId, size: u64, room: usize) -> FileResult<()>;
    /// Gives fewer bytes only at the file's end.
    fn read(&mut self, file: FileId, position: u64, count: usize) -> FileResult<Vec<u8>>;
    fn write(&mut self, file: FileId, position: u64, bytes: &[u8], room: usize) -> FileResult<()>;

    /// The bytes that count against the memory limit.
    fn memory(&self) -> usize {
        0
    }

    /// Since 1970.
    fn microseconds(&mut self) -> u64 {
        system_clock()
    }
}

/// Gives the microseconds since 1970.
pub type Clock = fn() -> u64;

pub fn system_clock() -> u64 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |time| time.as_micros() as u64)
}

/// A host for one run. The copies of a machine share it. The default has its files in memory.
#[derive(Clone)]
pub struct SharedHost(Arc<Mutex<Session>>);

impl SharedHost {
    pub fn new(host: impl Host + 'static) -> Self {
        Self(Arc::new(Mutex::new(Session::new(Box::new(host)))))
    }

    /// From now on, a step that is taken again gets its first answer, and the host is not asked.
    pub(crate) fn keep_journal(&self) {
        self.session().journal = Some(Journal::new());
    }

    /// Also gives the bytes that the host then holds.
    pub(crate) fn ask(
        &self,
        step: u64,
        request: Request,
        room: usize,
    ) -> (FileResult<Answer>, usize) {
        self.session().ask(step, request, room)
    }

    fn session(&self) -> std::sync::MutexGuard<'_, Session> {
        self.0
            .lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

impl Default for SharedHost {
    fn default() -> Self {
        Self::new(MemoryHost::default())
    }
}

impl fmt::Debug for SharedHost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SharedHost")
    }
}
