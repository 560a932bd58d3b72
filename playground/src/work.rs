//! A program as the page has it, and how it is to be compiled.

use std::path::Path;

use plc_driver::{Compiled, Language, Options, Outcome, Program, Target};
use plc_frontend::{Frontend, Source};
use plc_middle::Level;
use plc_vm::{Clock, Dialect, Limits, MemoryHost, SharedHost};
use serde::{Deserialize, Serialize};

use crate::Refusal;

const LARGEST_SOURCE: usize = 256 << 10;
pub(crate) const MOST_INPUT: usize = 1 << 20;
const MEMORY: usize = 64 << 20;

#[derive(Deserialize)]
pub struct Work {
    language: String,
    source: String,
    input: String,
    #[serde(flatten)]
    switches: Switches,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Switches {
    target: TargetName,
    level: u8,
    unchecked: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TargetName {
    Ewvm,
    Plc,
}

/// Work that is within the limits, in the driver's terms.
pub(crate) struct Task {
    pub(crate) language: Language,
    pub(crate) source: Source,
    pub(crate) input: String,
    pub(crate) options: Options,
}

#[derive(Serialize)]
pub struct Opened {
    pub name: String,
    /// None if neither its name nor its content tells.
    pub language: Option<&'static str>,
    source: String,
}

impl Work {
    pub(crate) fn read(self) -> Result<Task, Refusal> {
        check_size(&self.source)?;
        if self.input.len() > MOST_INPUT {
            return Err(too_much_input());
        }
        let language = Language::named(&self.language);
        let language = language.ok_or(format!(
            "This plc does not know the language `{}`.",
            self.language
        ))?;
        Ok(Task {
            language,
            source: Source::new(
                &format!("program.{}", language.extensions()[0]),
                self.source,
            ),
            input: self.input,
            options: self.switches.options(),
        })
    }
}

impl Switches {
    pub(crate) fn options(self) -> Options {
        Options {
            target: match self.target {
                TargetName::Ewvm => Target::Ewvm,
                TargetName::Plc => Target::Plc,
            },
            level: if self.level == 0 {
                Level::Direct
            } else {
                Level::Optimised
            },
            unchecked: self.unchecked,
        }
    }
}

impl Task {
    /// None if it has errors.
    pub(crate) fn load(
        &self,
        compile: impl FnOnce(&dyn Frontend, &Source) -> Outcome<Compiled>,
    ) -> Option<Program> {
        match self.language {
            Language::Source(frontend) => {
                let compiled = compile(frontend, &self.source).product?;
                Some(Program::load_for_page(compiled, &self.source))
            }
            Language::Assembly => {
                Program::assemble(&self.source, Dialect::of(self.source.text())).product
            }
        }
    }
}

pub(crate) fn limits(steps: u64, clock: Clock) -> Limits {
    Limits {
        steps: Some(steps),
        memory: MEMORY,
        host: SharedHost::new(MemoryHost::with_clock(clock)),
        ..Limits::default()
    }
}

/// Reads a file as the command does.
pub fn open(name: &str, bytes: &[u8]) -> Result<Opened, Refusal> {
    let refuse =
        |why: Box<plc_frontend::Diagnostic>| format!("Cannot open {name}: {}.", why.message);
    let by_content = Language::of_content(bytes).map_err(refuse)?;
    let language = Language::of_named_file(Path::new(name), bytes).or(by_content);
    let source = plc_frontend::decoder::decode(bytes);
    check_size(&source)?;
    Ok(Opened {
        name: name.to_owned(),
        language: language.map(Language::name),
        source,
    })
}

fn check_size(source: &str) -> Result<(), Refusal> {
    if source.len() > LARGEST_SOURCE {
        return Err(format!(
            "This program is too large for the playground, which takes {} KiB. The `plc` command can run it.",
            LARGEST_SOURCE >> 10
        ));
    }
    Ok(())
}

pub(crate) fn too_much_input() -> Refusal {
    format!(
        "The playground takes at most {} MiB of input.",
        MOST_INPUT >> 20
    )
}
