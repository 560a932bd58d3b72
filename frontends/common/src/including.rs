//! How a program comes by its other files. A frontend opens nothing: it asks its [`Source`], which asks
//! the [`Finder`] that the driver has given it.

use std::fmt::Debug;

use plc_middle::Span;

use crate::limits::{LARGEST_SOURCE, MOST_FILES};
use crate::mistakes::too_many;
use crate::source::Source;
use crate::{Code, Diagnostic};

pub trait Finder: Debug + Send + Sync {
    /// The file that the one called `from` means by `name`.
    fn find(&self, name: &str, from: &str) -> Result<Found, NotFound>;
}

pub struct Found {
    /// For diagnostics. A file has the same one however it was asked for.
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum NotFound {
    Missing,
    /// It lies outside the folders that the program may use.
    Outside,
    /// With the reason.
    Unreadable(String),
}

impl Source {
    /// The first of these names that there is a file for; none if there is no such. `asking` is the text
    /// that wants it, and to ask again from there gives the same file.
    pub fn find(&self, names: &[&str], asking: Span) -> Result<Option<&Self>, Box<Diagnostic>> {
        let Some(finder) = &self.conventions.finder else {
            return Ok(None);
        };
        let from = self.file_at(asking.start).name();
        for name in names {
            let refuse = |reason: &str| {
                Diagnostic::error(Code::MissingFile, format!("cannot read `{name}`: {reason}"))
                    .primary(asking, "wanted here")
            };
            match finder.find(name, from) {
                Ok(found) => return self.admit(&found, asking).map(Some),
                Err(NotFound::Missing) => {}
                Err(NotFound::Unreadable(reason)) => return Err(refuse(&reason).into()),
                Err(NotFound::Outside) => {
                    let error = refuse("it is outside the program's folder");
                    return Err(error.help("allow its folder with `--dir`").into());
                }
            }
        }
        Ok(None)
    }

    /// Makes a file a part of the program, once for each text that asks for it.
    pub fn admit(&self, found: &Found, asking: Span) -> Result<&Self, Box<Diagnostic>> {
        let is_known = |file: &&Self| file.asked_at == asking && file.name() == found.name;
        if let Some(known) = self.files().find(is_known) {
            return Ok(known);
        }
        let bytes: usize = self.files().map(|file| file.text().len()).sum();
        if self.files().count() == MOST_FILES {
            return Err(too_many(MOST_FILES, "files in this program", asking).into());
        } else if bytes + found.bytes.len() > LARGEST_SOURCE {
            return Err(
                too_many(LARGEST_SOURCE >> 20, "MiB of text in this program", asking).into(),
            );
        }
        let mut file = Self::decode(&found.name, &found.bytes).map_err(|_| {
            Diagnostic::error(
                Code::NotText,
                format!("`{}` is not a program's text", found.name),
            )
            .primary(asking, "wanted here")
        })?;
        file.asked_at = asking;
        Ok(self.include(file))
    }

    /// The texts that led to a place, each of which asked for the file of the one before.
    pub fn askers(&self, place: Span) -> impl Iterator<Item = Span> {
        let asker =
            |inner: &Span| Some(self.file_at(inner.start).asked_at).filter(|span| !span.is_none());
        std::iter::successors(asker(&place), asker)
    }
}
