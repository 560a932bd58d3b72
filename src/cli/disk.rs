//! The host of `--run` and `plc debug`: the files under the current folder, and under each `--dir`.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use cap_std::fs::{Dir, OpenOptions};
use path_clean::PathClean;
use plc_vm::{FileError, FileId, FileResult, Host, Opening, SharedHost};

struct Disk {
    folders: Vec<PathBuf>,
    files: HashMap<FileId, File>,
    last: FileId,
}

pub(super) fn host(folders: &[PathBuf]) -> SharedHost {
    SharedHost::new(disk(folders))
}

pub(super) fn disk(folders: &[PathBuf]) -> impl Host + use<> {
    Disk {
        folders: [&[PathBuf::from(".")], folders].concat(),
        files: HashMap::new(),
        last: 0,
    }
}

/// For clap.
pub(super) fn parse_folder(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if path.is_dir() {
        Ok(path)
    } else {
        Err("there is no such folder".to_owned())
    }
}

fn absolute(path: &Path) -> FileResult<PathBuf> {
    Ok(std::path::absolute(path).map_err(file_error)?.clean())
}

fn file_error(error: io::Error) -> FileError {
    match error.kind() {
        ErrorKind::NotFound => FileError::Missing,
        ErrorKind::AlreadyExists => FileError::Exists,
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            FileError::Full
        }
        // Only cap-std denies without a code from the system, which it does for a link that leads out.
        ErrorKind::PermissionDenied if error.raw_os_error().is_none() => FileError::Outside,
        _ => FileError::Refused,
    }
}

impl Disk {
    /// Does the work in the first folder that holds the path.
    fn within<T>(&self, path: &str, work: impl Fn(&Dir, &Path) -> io::Result<T>) -> FileResult<T> {
        let path = absolute(Path::new(path))?;
        for folder in &self.folders {
            let Ok(inner) = path.strip_prefix(absolute(folder)?) else {
                continue;
            };
            let folder = Dir::open_ambient_dir(folder, cap_std::ambient_authority());
            match folder
                .and_then(|folder| work(&folder, inner))
                .map_err(file_error)
            {
                Err(FileError::Outside) => {}
                result => return result,
            }
        }
        Err(FileError::Outside)
    }

    fn on_file<T>(&self, file: FileId, work: impl FnOnce(&File) -> io::Result<T>) -> FileResult<T> {
        work(self.files.get(&file).ok_or(FileError::Refused)?).map_err(file_error)
    }
}

fn open_in(folder: &Dir, path: &Path, opening: Opening) -> io::Result<File> {
    // To open a pipe would be to wait for ever.
    if folder.metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(ErrorKind::Unsupported.into());
    }
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    options
        .create(opening == Opening::Either)
        .create_new(opening == Opening::New);
    let opened = match folder.open_with(path, &options) {
        // A file that may only be read fails at its first write.
        Err(error) if opening != Opening::New => folder.open(path).map_err(|_| error),
        opened => opened,
    };
    Ok(opened?.into_std())
}

impl Host for Disk {
    fn open(&mut self, path: &str, opening: Opening, _room: usize) -> FileResult<FileId> {
        let file = match opening {
            Opening::Scratch => tempfile::tempfile().map_err(file_error)?,
            _ => self.within(path, |folder, path| open_in(folder, path, opening))?,
        };
        self.last += 1;
        self.files.insert(self.last, file);
        Ok(self.last)
    }

    fn close(&mut self, file: FileId) {
        self.files.remove(&file);
    }

    fn delete(&mut self, path: &str) -> FileResult<()> {
        self.within(path, |folder, path| folder.remove_file(path))
    }

    fn rename(&mut self, old: &str, new: &str) -> FileResult<()> {
        let (goal, new) = self.within(new, |folder, path| {
            Ok((folder.try_clone()?, path.to_owned()))
        })?;
        self.within(old, |folder, old| folder.rename(old, &goal, &new))
    }

    fn size(&mut self, file: FileId) -> FileResult<u64> {
        self.on_file(file, |file| Ok(file.metadata()?.len()))
    }

    fn resize(&mut self, file: FileId, size: u64, _room: usize) -> FileResult<()> {
        self.on_file(file, |file| file.set_len(size))
    }

    fn read(&mut self, file: FileId, position: u64, count: usize) -> FileResult<Vec<u8>> {
        self.on_file(file, |mut file| {
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(position))?;
            file.take(count as u64).read_to_end(&mut bytes)?;
            Ok(bytes)
        })
    }

    fn write(&mut self, file: FileId, position: u64, bytes: &[u8], _room: usize) -> FileResult<()> {
        self.on_file(file, |mut file| {
            file.seek(SeekFrom::Start(position))?;
            file.write_all(bytes)
        })
    }
}
