//! `plc debug`: reads commands with gdb's names, from a terminal or from a pipe.

mod commands;
mod prompt;
mod views;

use std::path::PathBuf;

use clap::Args;
use plc_driver::{Debugger, Language, Program};
use plc_frontend::decoder::decode;
use plc_middle::Level;
use plc_vm::Limits;

use self::commands::Session;
use self::prompt::Prompt;
use super::arguments::{Target, Translation};
use super::report::Reporter;
use super::{Done, build, files};

#[derive(Args)]
#[command(mut_arg("level", |level| level.help("1 is the optimised code, in which some variables are gone [default: 0]")))]
pub(super) struct Debug {
    /// The source, or a file of assembly
    file: PathBuf,
    /// The program's input [default: typed when it reads, between the commands]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// For the program to read, as with Pascal's `ParamStr`
    #[arg(value_name = "ARGUMENT")]
    arguments: Vec<String>,
    #[command(flatten)]
    translation: Translation,
}

pub(super) fn debug(arguments: &Debug, reporter: Reporter) -> Done {
    if files::is_standard(&arguments.file) {
        return Err(reporter.misuse(
            "<stdin>",
            "the debugger takes its commands from standard input",
            "name a file",
        ));
    }
    let translation = Translation {
        level: arguments.translation.level.or(Some(Level::Direct)),
        ..arguments.translation.clone()
    };
    let (language, source) = files::read(&arguments.file, &translation, reporter)?;
    let program = match language {
        Language::Assembly => build::assemble(&translation, &source, reporter)?,
        Language::Source(frontend) => {
            let options = build::options(&translation, Target::Plc, &source, reporter)?;
            Program::load(reporter.accept(
                plc_driver::compile_stepwise(frontend, &source, options),
                &source,
            )?)
        }
    };
    let limits = Limits {
        host: super::disk::host(&translation.folders),
        arguments: [&[source.name().to_owned()], &arguments.arguments[..]].concat(),
        ..Limits::default()
    };
    let mut debugger = Debugger::new(&program, &source, limits);
    if let Some(path) = &arguments.input {
        let name = path.display().to_string();
        let bytes = std::fs::read(path)
            .map_err(|error| reporter.cannot(&name, &format!("read `{name}`"), &error))?;
        debugger.timeline.feed(decode(&bytes).as_bytes());
        debugger.timeline.close_input();
    }
    Session::new(debugger, Prompt::new(), reporter).converse()
}
