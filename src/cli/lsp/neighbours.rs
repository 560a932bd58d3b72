//! The other files of a document's program. One that is open is taken as the editor has it, saved or not.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use plc_driver::Folders;
use plc_frontend::{Finder, Found, NotFound};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

/// The newest text of each open file, by its URI.
pub(super) type OpenTexts = HashMap<String, Arc<str>>;

/// It names files by their URIs.
#[derive(Debug)]
pub(super) struct Neighbours {
    folders: Folders,
    open: OpenTexts,
}

impl Neighbours {
    /// None for a document that is not on the disk.
    pub(super) fn of(uri: &str, open: &OpenTexts) -> Option<Self> {
        Some(Self {
            folders: Folders::new(&path_of(uri)?, &[]),
            open: open.clone(),
        })
    }
}

impl Finder for Neighbours {
    fn find(&self, name: &str, from: &str) -> Result<Found, NotFound> {
        let from = path_of(from).ok_or(NotFound::Missing)?;
        let path = self.folders.locate(name, &from)?;
        Ok(
            match self
                .open
                .iter()
                .find(|(uri, _)| path_of(uri).as_ref() == Some(&path))
            {
                Some((uri, text)) => Found {
                    name: uri.clone(),
                    bytes: text.as_bytes().to_vec(),
                },
                None => Found {
                    name: uri_of(&path),
                    bytes: Folders::read(&path)?,
                },
            },
        )
    }
}

fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?)
        .decode_utf8()
        .ok()?;
    // As in `/c:/work`.
    let path = if cfg!(windows) {
        path.trim_start_matches('/')
    } else {
        &path
    };
    Some(path.into())
}

fn uri_of(path: &Path) -> String {
    let path = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    format!(
        "file:///{}",
        utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)
    )
}
