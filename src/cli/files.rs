//! Reads a file with its language, and writes one whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use plc_driver::{Folders, Language};
use plc_frontend::limits::LARGEST_SOURCE;
use plc_frontend::{Conventions, Source};
use plc_vm::Dialect;

use super::Done;
use super::arguments::{Target, Translation};
use super::report::Reporter;

pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Opening a pipe to compare it would wait for its other end.
pub(super) fn is_same(one: &Path, other: &Path) -> bool {
    one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}

pub(super) fn read(
    path: &Path,
    translation: &Translation,
    reporter: Reporter,
) -> Done<(Language, Source)> {
    let name = if is_standard(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    };
    let bytes = read_bytes(path)
        .map_err(|error| reporter.cannot(&name, &format!("read `{name}`"), &error))?;
    let language = match translation
        .language
        .and_then(Language::named)
        .or_else(|| Language::of_named_file(path, &bytes))
    {
        Some(language) => Some(language),
        None => Language::of_content(&bytes).map_err(|error| reporter.fail(&name, *error))?,
    };
    let Some(language) = language else {
        let names = Language::all()
            .map(Language::name)
            .collect::<Vec<_>>()
            .join(", ");
        return Err(reporter.misuse(
            &name,
            format!("cannot tell what language `{name}` is in"),
            format!("name it with `--lang`: {names}"),
        ));
    };
    let source = match translation.target {
        Some(Target::Vms) => language.decode_for(Dialect::Vms, &name, &bytes),
        _ => language.decode(&name, &bytes),
    };
    let source = source.map_err(|error| reporter.fail(&name, *error))?;
    let conventions = Conventions {
        dialect: translation.dialect,
        is_exact: translation.exact,
        finder: Some(Arc::new(Folders::new(path, &translation.folders))),
    };
    Ok((language, source.with(conventions)))
}

/// Stops one byte past the largest source, so that an endless file ends too.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = LARGEST_SOURCE as u64 + 1;
    let reader: Box<dyn Read> = if is_standard(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    reader.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

/// A reader that has gone away is no error.
pub(super) fn print(text: impl AsRef<[u8]>, reporter: Reporter) -> Done {
    let mut output = io::stdout();
    match output
        .write_all(text.as_ref())
        .and_then(|()| output.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(reporter.cannot("<stdout>", "write the output", &error))
        }
        _ => Ok(()),
    }
}

pub(super) fn write(path: &Path, bytes: &[u8], reporter: Reporter) -> Done {
    if is_standard(path) {
        return print(bytes, reporter);
    }
    let name = path.display().to_string();
    replace(path, bytes).map_err(|error| reporter.cannot(&name, &format!("write `{name}`"), &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe must be written to, not replaced, and a link must stay one.
    if old.as_ref().is_some_and(|old| !old.is_file()) || is_windows_device(path) {
        return File::options().write(true).open(path)?.write_all(bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let path = std::path::absolute(link_target(path)?)?;
    let create = |temporary: &Path| File::create_new(temporary);
    let mut temporary = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    temporary.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary
        .persist(&path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// The file that a path leads to, which need not exist yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.with_file_name("").join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Such as `NUL`, which has no metadata to tell by.
fn is_windows_device(path: &Path) -> bool {
    cfg!(windows)
        && std::path::absolute(path).is_ok_and(|whole| whole.to_string_lossy().starts_with(r"\\.\"))
}
