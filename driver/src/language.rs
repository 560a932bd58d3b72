//! The languages that plc reads, and how a file's own is found.

use std::path::Path;

use plc_frontend::decoder::utf16;
use plc_frontend::limits::LARGEST_SOURCE;
use plc_frontend::{Code, Diagnostic, Frontend, NotText, Source};
use plc_vm::Dialect;

use crate::saved_form;

/// A file that more than one recognises goes to the first.
const FRONTENDS: &[&dyn Frontend] = &[
    &plc_pascal::Pascal,
    &plc_fortran::Fortran,
    &plc_lpis::FRONTEND,
    &plc_ggo::FRONTEND,
    &plc_lgbti::FRONTEND,
    &plc_forth::Forth,
];

#[derive(Clone, Copy)]
pub enum Language {
    Source(&'static dyn Frontend),
    Assembly,
}

impl Language {
    pub fn all() -> impl Iterator<Item = Self> {
        FRONTENDS
            .iter()
            .map(|&frontend| Self::Source(frontend))
            .chain([Self::Assembly])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Source(frontend) => frontend.name(),
            Self::Assembly => "vm",
        }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Source(frontend) => frontend.extensions(),
            Self::Assembly => &["vm", "ewvm", "evm"],
        }
    }

    pub fn dialects(self) -> &'static [&'static str] {
        match self {
            Self::Source(frontend) => frontend.dialects(),
            Self::Assembly => &[],
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// By its extension, or by the one before the `.txt` that an editor has added.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        if extension.eq_ignore_ascii_case("txt") {
            return Self::of_path(Path::new(path.file_stem()?));
        }
        Self::all().find(|language| {
            language
                .extensions()
                .iter()
                .any(|own| extension.eq_ignore_ascii_case(own))
        })
    }

    /// Like [`Self::of_path`], but an extension that is used for other languages too yields to the content.
    pub fn of_named_file(path: &Path, bytes: &[u8]) -> Option<Self> {
        let named = Self::of_path(path)?;
        match named {
            Self::Source(frontend) if frontend.shares_extensions() => {
                let is_own =
                    decode_text("", bytes).is_ok_and(|source| frontend.recognises(source.text()));
                let other = (!is_own).then(|| Self::of_content(bytes).ok().flatten());
                Some(other.flatten().unwrap_or(named))
            }
            _ => Some(named),
        }
    }

    /// The language that the file is plainly in, if it is text at all.
    pub fn of_content(bytes: &[u8]) -> Result<Option<Self>, Box<Diagnostic>> {
        let source = decode_text("", bytes)?;
        if Dialect::of(source.text()) == Dialect::Plc
            || plc_vm::ewvm::looks_like_assembly(source.text())
        {
            return Ok(Some(Self::Assembly));
        }
        Ok(FRONTENDS
            .iter()
            .find(|frontend| frontend.recognises(source.text()))
            .map(|&frontend| Self::Source(frontend)))
    }

    /// A file for EWVM is read as EWVM reads it, as UTF-8 whatever it is.
    pub fn decode(self, name: &str, bytes: &[u8]) -> Result<Source, Box<Diagnostic>> {
        let source = decode_text(name, bytes)?;
        match self {
            Self::Assembly if Dialect::of(source.text()) == Dialect::Ewvm => {
                match utf16(bytes).is_some() {
                    true => Err(saved_form::utf16().into()),
                    false => Ok(Source::new(
                        name,
                        String::from_utf8_lossy(bytes).into_owned(),
                    )),
                }
            }
            _ => Ok(source),
        }
    }

    /// Like [`Self::decode`], where the machine is known. Only EWVM is particular about a file's form.
    pub fn decode_for(
        self,
        dialect: Dialect,
        name: &str,
        bytes: &[u8],
    ) -> Result<Source, Box<Diagnostic>> {
        if dialect == Dialect::Vms {
            decode_text(name, bytes)
        } else {
            self.decode(name, bytes)
        }
    }
}

fn decode_text(name: &str, bytes: &[u8]) -> Result<Source, Box<Diagnostic>> {
    Source::decode(name, bytes).map_err(|why| {
        Box::new(match why {
            NotText::Binary(what) => Diagnostic::error(
                Code::NotText,
                format!("this is {what}, not a program's text"),
            )
            .help("give plc the source, saved as plain text"),
            NotText::TooLarge => Diagnostic::error(
                Code::TooLarge,
                format!("this file is larger than {} MiB", LARGEST_SOURCE >> 20),
            ),
        })
    })
}
