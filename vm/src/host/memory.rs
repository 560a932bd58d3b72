//! A host whose files are in memory, for a program that is graded or run for someone else.

use std::collections::HashMap;

use super::{Clock, FileError, FileId, FileResult, Host, Opening, system_clock};

/// What a file costs before its first byte.
const OVERHEAD: usize = 512;
const LONGEST_PATH: usize = 255;

#[derive(Default)]
pub struct MemoryHost {
    names: HashMap<String, FileId>,
    files: HashMap<FileId, File>,
    next: FileId,
    held: usize,
    /// None for the system's.
    clock: Option<Clock>,
}

struct File {
    bytes: Vec<u8>,
    /// Its name, if it has one, and each time that it is open.
    owners: usize,
}

impl MemoryHost {
    pub fn with_clock(clock: Clock) -> Self {
        Self {
            clock: Some(clock),
            ..Self::default()
        }
    }

    /// Gives a file its first contents.
    pub fn insert(&mut self, path: &str, bytes: Vec<u8>) {
        let file = self.create(bytes);
        self.names.insert(plain(path).to_owned(), file);
    }

    fn create(&mut self, bytes: Vec<u8>) -> FileId {
        self.next += 1;
        self.held += OVERHEAD + bytes.len();
        self.files.insert(self.next, File { bytes, owners: 1 });
        self.next
    }

    fn file(&mut self, file: FileId) -> FileResult<&mut File> {
        self.files.get_mut(&file).ok_or(FileError::Refused)
    }
}

fn plain(path: &str) -> &str {
    path.trim_start_matches("./")
}

impl Host for MemoryHost {
    fn open(&mut self, path: &str, opening: Opening, room: usize) -> FileResult<FileId> {
        let known = self
            .names
            .get(plain(path))
            .copied()
            .filter(|_| opening != Opening::Scratch);
        let file = match (known, opening) {
            (Some(_), Opening::New) => return Err(FileError::Exists),
            (Some(file), _) => file,
            (None, Opening::Existing) => return Err(FileError::Missing),
            _ if room < OVERHEAD => return Err(FileError::Full),
            (None, Opening::Scratch) => return Ok(self.create(Vec::new())),
            _ if path.is_empty() || path.len() > LONGEST_PATH => return Err(FileError::Refused),
            (None, _) => {
                self.insert(path, Vec::new());
                self.next
            }
        };
        self.file(file)?.owners += 1;
        Ok(file)
    }

    fn close(&mut self, id: FileId) {
        let Ok(file) = self.file(id) else { return };
        file.owners -= 1;
        if file.owners == 0 {
            let freed = OVERHEAD + file.bytes.len();
            self.held -= freed;
            self.files.remove(&id);
        }
    }

    fn delete(&mut self, path: &str) -> FileResult<()> {
        let file = self.names.remove(plain(path)).ok_or(FileError::Missing)?;
        self.close(file);
        Ok(())
    }

    fn rename(&mut self, old: &str, new: &str) -> FileResult<()> {
        if new.is_empty() || new.len() > LONGEST_PATH {
            return Err(FileError::Refused);
        }
        let file = self.names.remove(plain(old)).ok_or(FileError::Missing)?;
        if let Some(replaced) = self.names.insert(plain(new).to_owned(), file) {
            self.close(replaced);
        }
        Ok(())
    }

    fn size(&mut self, file: FileId) -> FileResult<u64> {
        Ok(self.file(file)?.bytes.len() as u64)
    }

    fn resize(&mut self, file: FileId, size: u64, room: usize) -> FileResult<()> {
        let bytes = &mut self.file(file)?.bytes;
        let old = bytes.len();
        let new = usize::try_from(size).map_err(|_| FileError::Full)?;
        let growth = new.saturating_sub(old);
        if growth > room || bytes.try_reserve(growth).is_err() {
            return Err(FileError::Full);
        }
        bytes.resize(new, 0);
        if new < old {
            bytes.shrink_to_fit();
        }
        self.held = self.held - old + new;
        Ok(())
    }

    fn read(&mut self, file: FileId, position: u64, count: usize) -> FileResult<Vec<u8>> {
        let bytes = &self.file(file)?.bytes;
        let rest = &bytes[position.min(bytes.len() as u64) as usize..];
        Ok(rest[..count.min(rest.len())].to_vec())
    }

    fn write(&mut self, file: FileId, position: u64, bytes: &[u8], room: usize) -> FileResult<()> {
        let end = position.saturating_add(bytes.len() as u64);
        if end > self.size(file)? {
            self.resize(file, end, room)?;
        }
        self.file(file)?.bytes[position as usize..end as usize].copy_from_slice(bytes);
        Ok(())
    }

    fn memory(&self) -> usize {
        self.held
    }

    fn microseconds(&mut self) -> u64 {
        self.clock.unwrap_or(system_clock)()
    }
}
