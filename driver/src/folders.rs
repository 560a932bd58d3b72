//! Finds a program's units and included files on the disk.
//!
//! They may come from the program's own folder and below, and from any other that the user names. No
//! `..`, absolute path or link leads out of those, since a file is judged by where it really is.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use plc_frontend::limits::LARGEST_SOURCE;
use plc_frontend::{Finder, Found, NotFound};

#[derive(Debug)]
pub struct Folders(Vec<PathBuf>);

impl Folders {
    pub fn new(program: &Path, others: &[PathBuf]) -> Self {
        Self([&[folder_of(program).to_owned()], others].concat())
    }

    /// The path of the file that `from` means by `name`, spelt from one of the folders.
    pub fn locate(&self, name: &str, from: &Path) -> Result<PathBuf, NotFound> {
        // As on Windows, where the program may have been written.
        let name = name.replace('\\', "/");
        let starts = std::iter::once(folder_of(from)).chain(self.0.iter().map(PathBuf::as_path));
        let mut failure = NotFound::Missing;
        for start in starts {
            let Some(real) = in_any_case(&start.join(&name)).and_then(|path| real_path(&path))
            else {
                continue;
            };
            let spelt =
                |folder: &PathBuf| Some(folder.join(real.strip_prefix(real_path(folder)?).ok()?));
            match self.0.iter().find_map(spelt) {
                Some(path) => return Ok(path),
                None => failure = NotFound::Outside,
            }
        }
        Err(failure)
    }

    pub fn read(path: &Path) -> Result<Vec<u8>, NotFound> {
        let read = || -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            File::open(path)?
                .take(LARGEST_SOURCE as u64 + 1)
                .read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        read().map_err(|error| NotFound::Unreadable(error.kind().to_string()))
    }
}

impl Finder for Folders {
    fn find(&self, name: &str, from: &str) -> Result<Found, NotFound> {
        let path = self.locate(name, Path::new(from))?;
        Ok(Found {
            name: path.display().to_string(),
            bytes: Self::read(&path)?,
        })
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The empty path is the current folder.
fn real_path(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(Path::new(".").join(path)).ok()
}

/// The file at this path, or else one whose name differs from it only in letter case.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    if path.is_file() {
        return Some(path.to_owned());
    }
    let wanted = path.file_name()?;
    let entries = fs::read_dir(Path::new(".").join(folder_of(path)))
        .ok()?
        .flatten();
    let alike = entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(wanted));
    alike
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
        .min()
}
