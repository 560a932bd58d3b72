//! A program of any dialect, before and after loading.

use std::ops::Range;

use crate::listing::{AssemblyError, Mistake};
use crate::{ewvm, typed, vms};

const MARK_PREFIX: &str = "// plc target:";

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Dialect {
    Ewvm,
    Plc,
    Vms,
}

impl Dialect {
    /// The dialect that the first line of `text` asks for, if it has a mark.
    pub fn marked(text: &str) -> Option<Self> {
        text.trim_start_matches('\u{feff}').starts_with(MARK_PREFIX).then_some(Self::Plc)
    }
}

#[derive(Clone, Debug)]
pub enum Assembly {
    Ewvm(ewvm::Program),
    Plc(typed::Program),
    Vms(ewvm::Program),
}

impl Assembly {
    /// Parses `text`, and reports every fault in it.
    pub fn parse(text: &str, dialect: Dialect) -> Result<Self, Vec<AssemblyError>> {
        match dialect {
            Dialect::Ewvm => ewvm::parse(text).map(Self::Ewvm),
            Dialect::Vms => vms::parse(text).map(Self::Vms),
            Dialect::Plc => {
                check_mark(text).map_err(|error| vec![error])?;
                typed::parse(text).map(Self::Plc)
            }
        }
    }

    /// The text of the program. `comment` is asked, in order, for a line to put above each instruction.
    pub fn print(&self, comment: &mut dyn FnMut(usize) -> Option<String>) -> String {
        self.print_indented("    ", comment)
    }

    /// The shortest text of the program.
    pub fn print_bare(&self) -> String {
        self.print_indented("", &mut |_| None)
    }

    fn print_indented(&self, indent: &str, comment: &mut dyn FnMut(usize) -> Option<String>) -> String {
        match self {
            Self::Ewvm(program) | Self::Vms(program) => ewvm::print(program, indent, comment),
            Self::Plc(program) => typed::print(program, indent, comment),
        }
    }
}

fn check_mark(text: &str) -> Result<(), AssemblyError> {
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    let mark = line.trim_start_matches('\u{feff}');
    if mark.split_whitespace().eq(typed::MARK.split_whitespace()) {
        return Ok(());
    }
    let message = match mark.strip_prefix(MARK_PREFIX) {
        Some(format) => format!("this plc cannot read the format `{}`", format.trim()),
        None => "this file is not marked as `plc` assembly".to_owned(),
    };
    let help = format!("it reads files that start with `{}`", typed::MARK);
    Err(AssemblyError::new(Mistake::BadMark, 0..line.len(), message).help(help))
}

/// A program that has passed the loader's checks, which the engines rely on.
pub struct Executable(pub(crate) Loaded);

pub(crate) enum Loaded {
    Ewvm(ewvm::Loaded),
    Plc(Box<typed::Verified>),
    Vms(ewvm::Loaded),
}

impl Executable {
    pub fn load(assembly: Assembly) -> Result<Self, Vec<AssemblyError>> {
        Ok(Self(match assembly {
            Assembly::Ewvm(program) => Loaded::Ewvm(ewvm::Loaded::new(program)),
            Assembly::Vms(program) => Loaded::Vms(ewvm::Loaded::classic(program)),
            Assembly::Plc(program) => Loaded::Plc(Box::new(typed::verify(program)?)),
        }))
    }

    pub(crate) fn len(&self) -> usize {
        match &self.0 {
            Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => loaded.program.code.len(),
            Loaded::Plc(verified) => verified.program.listing.code.len(),
        }
    }

    /// Where the instruction stands in the file that it was parsed from.
    pub fn span(&self, instruction: usize) -> Range<usize> {
        match &self.0 {
            Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => loaded.program.span(instruction),
            Loaded::Plc(verified) => verified.program.listing.span(instruction),
        }
    }
}
