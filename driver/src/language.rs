//! The languages that plc reads, and how a file's own is found.

use std::path::Path;

use plc_frontend::{Code, Diagnostic, Frontend, NotText, Source};
use plc_vm::Dialect;

/// A file that more than one recognises goes to the first.
const FRONTENDS: &[&dyn Frontend] =
    &[&plc_pascal::Pascal, &plc_lpis::FRONTEND, &plc_ggo::FRONTEND, &plc_lgbti::FRONTEND, &plc_forth::Forth];

#[derive(Clone, Copy)]
pub enum Language {
    Source(&'static dyn Frontend),
    Assembly,
}

impl Language {
    pub fn all() -> impl Iterator<Item = Self> {
        FRONTENDS.iter().map(|&frontend| Self::Source(frontend)).chain([Self::Assembly])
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

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::all()
            .find(|language| language.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own)))
    }

    /// The language that the file is plainly in, if it is text at all.
    pub fn of_content(bytes: &[u8]) -> Result<Option<Self>, Box<Diagnostic>> {
        let source = Source::decode("", bytes).map_err(not_text)?;
        if Dialect::marked(source.text()).is_some() || plc_vm::ewvm::looks_like_assembly(source.text()) {
            return Ok(Some(Self::Assembly));
        }
        Ok(FRONTENDS
            .iter()
            .find(|frontend| frontend.recognises(source.text()))
            .map(|&frontend| Self::Source(frontend)))
    }

    /// A file for EWVM is read as EWVM reads it, as UTF-8 whatever it is.
    pub fn decode(self, name: &str, bytes: &[u8]) -> Result<Source, Box<Diagnostic>> {
        let source = Source::decode(name, bytes).map_err(not_text)?;
        match self {
            Self::Assembly if Dialect::marked(source.text()).is_none() => {
                Ok(Source::new(name, String::from_utf8_lossy(bytes).into_owned()))
            }
            _ => Ok(source),
        }
    }
}

fn not_text(why: NotText) -> Box<Diagnostic> {
    Box::new(match why {
        NotText::Binary => Diagnostic::error(Code::NotText, "this is a binary file, not a program's text")
            .help("give plc the source, saved as plain text"),
        NotText::TooLarge => Diagnostic::error(
            Code::TooLarge,
            format!("this file is larger than {} MB", Source::LARGEST >> 20),
        ),
    })
}
