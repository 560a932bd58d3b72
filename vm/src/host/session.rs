//! Stands between a program and its host. It checks the program's handles, and keeps the answers of a
//! run that may be replayed, so that no write happens twice.

use std::collections::BTreeMap;

use super::{FileError, FileId, FileResult, Host, Opening};

/// Well below what a system allows one process.
const MOST_OPEN_FILES: usize = 200;

pub(crate) enum Request {
    Clock,
    Open(String, Opening),
    Delete(String),
    Rename {
        old: String,
        new: String,
    },
    Close {
        handle: u64,
    },
    Size {
        handle: u64,
    },
    Resize {
        handle: u64,
        size: u64,
    },
    Read {
        handle: u64,
        position: u64,
        count: usize,
    },
    Write {
        handle: u64,
        position: u64,
        bytes: Vec<u8>,
    },
}

#[derive(Clone)]
pub(crate) enum Answer {
    Number(u64),
    Bytes(Vec<u8>),
}

/// By step.
pub(crate) type Journal = BTreeMap<u64, (FileResult<Answer>, usize)>;

pub(super) struct Session {
    host: Box<dyn Host>,
    /// By handle. None is used twice, so a stale one reaches no file.
    files: BTreeMap<u64, FileId>,
    last_handle: u64,
    pub(super) journal: Option<Journal>,
}

impl Session {
    pub(super) fn new(host: Box<dyn Host>) -> Self {
        Self {
            host,
            files: BTreeMap::new(),
            last_handle: 0,
            journal: None,
        }
    }

    pub(super) fn ask(
        &mut self,
        step: u64,
        request: Request,
        room: usize,
    ) -> (FileResult<Answer>, usize) {
        if let Some(entry) = self.journal.as_ref().and_then(|journal| journal.get(&step)) {
            return entry.clone();
        }
        let entry = (self.serve(request, room), self.host.memory());
        if let Some(journal) = &mut self.journal {
            journal.insert(step, entry.clone());
        }
        entry
    }

    fn serve(&mut self, request: Request, room: usize) -> FileResult<Answer> {
        let file = |handle| self.files.get(&handle).copied().ok_or(FileError::Refused);
        match request {
            Request::Clock => return Ok(Answer::Number(self.host.microseconds())),
            Request::Open(path, opening) => {
                return self.open(&path, opening, room).map(Answer::Number);
            }
            Request::Size { handle } => return self.host.size(file(handle)?).map(Answer::Number),
            Request::Read {
                handle,
                position,
                count,
            } => {
                return self
                    .host
                    .read(file(handle)?, position, count)
                    .map(Answer::Bytes);
            }
            Request::Delete(path) => self.host.delete(&path)?,
            Request::Rename { old, new } => self.host.rename(&old, &new)?,
            Request::Resize { handle, size } => self.host.resize(file(handle)?, size, room)?,
            Request::Write {
                handle,
                position,
                bytes,
            } => self.host.write(file(handle)?, position, &bytes, room)?,
            Request::Close { handle } => {
                self.host.close(file(handle)?);
                self.files.remove(&handle);
            }
        }
        Ok(Answer::Number(0))
    }

    fn open(&mut self, path: &str, opening: Opening, room: usize) -> FileResult<u64> {
        if self.files.len() == MOST_OPEN_FILES {
            return Err(FileError::Refused);
        }
        let file = self.host.open(path, opening, room)?;
        self.last_handle += 1;
        self.files.insert(self.last_handle, file);
        Ok(self.last_handle)
    }
}
