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
    /// The dialect that the first line of `text` asks for. A file with no mark is for EWVM.
    pub fn of(text: &str) -> Self {
        if text.trim_start_matches('\u{feff}').starts_with(MARK_PREFIX) {
            Self::Plc
        } else {
            Self::Ewvm
        }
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
        self.print_with_remarks(comment, &|_| None)
    }

    /// A `remark` stands after its instruction. Typed code has names of its own, and shows none.
    pub fn print_with_remarks(
        &self,
        comment: &mut dyn FnMut(usize) -> Option<String>,
        remark: &dyn Fn(usize) -> Option<String>,
    ) -> String {
        self.print_indented("    ", comment, remark)
    }

    /// The shortest text of the program.
    pub fn print_bare(&self) -> String {
        self.print_indented("", &mut |_| None, &|_| None)
    }

    fn print_indented(
        &self,
        indent: &str,
        comment: &mut dyn FnMut(usize) -> Option<String>,
        remark: &dyn Fn(usize) -> Option<String>,
    ) -> String {
        match self {
            Self::Ewvm(program) | Self::Vms(program) => {
                ewvm::print(program, indent, comment, remark)
            }
            Self::Plc(program) => typed::print(program, indent, comment),
        }
    }
}

fn check_mark(text: &str) -> Result<(), AssemblyError> {
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    let mark = line.trim_start_matches('\u{feff}');
    let is_it = |known: &str| mark.split_whitespace().eq(known.split_whitespace());
    if typed::READABLE_MARKS.into_iter().any(is_it) {
        return Ok(());
    }
    let message = match mark.strip_prefix(MARK_PREFIX) {
        Some(format) => format!("this plc cannot read the format `{}`", format.trim()),
        None => "this file is not marked as `plc` assembly".to_owned(),
    };
    let help = format!(
        "it reads files that start with `{}`, or with an earlier version",
        typed::MARK
    );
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

    /// The text of the program, and for each instruction the number of its line there, from 0.
    pub fn print(&self) -> (Vec<String>, Vec<usize>) {
        let mark = &mut |_| Some(String::new());
        let text = match &self.0 {
            Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => {
                ewvm::print(&loaded.program, "    ", mark, &|_| None)
            }
            Loaded::Plc(verified) => typed::print(&verified.program, "    ", mark),
        };
        let mut lines = Vec::new();
        let mut places = Vec::new();
        for line in text.split_terminator('\n') {
            if line == "    // " {
                places.push(lines.len())
            } else {
                lines.push(line.to_owned())
            }
        }
        (lines, places)
    }

    /// The label that an instruction stands under: for typed code, its routine's name.
    pub fn heading(&self, instruction: usize) -> &str {
        match &self.0 {
            Loaded::Plc(verified) => {
                &verified.program.routines[verified.routine_at(instruction)].name
            }
            Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => {
                let called = loaded.program.code.iter().filter_map(|code| {
                    if let ewvm::Instruction::PushA(label) = *code {
                        Some(&loaded.program.labels[label])
                    } else {
                        None
                    }
                });
                called
                    .filter(|label| label.position <= instruction)
                    .max_by_key(|label| label.position)
                    .map_or("main", |label| &label.name)
            }
        }
    }

    /// Where an instruction may jump to, and whether it always does.
    pub fn jump(&self, instruction: usize) -> Option<(usize, bool)> {
        match &self.0 {
            Loaded::Plc(verified) => match verified.program.listing.code[instruction] {
                code @ (typed::Instruction::Jump(label) | typed::Instruction::Jz(label)) => Some((
                    verified.program.listing.position(label),
                    code == typed::Instruction::Jump(label),
                )),
                _ => None,
            },
            Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => match loaded.program.code[instruction] {
                code @ (ewvm::Instruction::Jump(label) | ewvm::Instruction::Jz(label)) => Some((
                    loaded.program.position(label),
                    code == ewvm::Instruction::Jump(label),
                )),
                _ => None,
            },
        }
    }

    /// What is wrong with code for EWVM that loads, as far as that shows without running it.
    pub fn lint(&self, text: &str) -> Vec<ewvm::Finding> {
        if let Loaded::Ewvm(loaded) = &self.0 {
            ewvm::lint(&loaded.program, text)
        } else {
            Vec::new()
        }
    }

    pub fn instruction_count(&self) -> usize {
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
