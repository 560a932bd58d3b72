//! Says what to type, for the command lines that other compilers have taught.

use std::path::Path;

use clap::CommandFactory;
use clap::error::{ContextKind, ErrorKind};
use plc_driver::Language;

use super::arguments::Arguments;

/// clap says of a second file only that it is unexpected.
pub(super) fn improve(error: clap::Error) -> clap::Error {
    let is_unexpected = error.kind() == clap::error::ErrorKind::UnknownArgument;
    let Some(second) = error
        .get(ContextKind::InvalidSubcommand)
        .or(error.get(ContextKind::InvalidArg).filter(|_| is_unexpected))
        .map(ToString::to_string)
        .filter(|word| !word.starts_with('-'))
    else {
        return error;
    };
    let words: Vec<_> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    let is_a_file =
        |word: &&String| Language::of_path(Path::new(word)).is_some() || Path::new(word).is_file();
    let before = words.iter().take_while(|&word| *word != second);
    let Some(first) = before.clone().find(is_a_file).or(words.first()) else {
        return error;
    };
    let advice = match (first.as_str(), second.as_str()) {
        ("run" | "exec", file) => format!("to run a file, type `plc {file} --run`"),
        ("build" | "compile", file) => format!("to compile a file, type `plc {file}`"),
        (file, "run") => format!("to run a file, type `plc {file} --run`"),
        (file, command) if Arguments::command().find_subcommand(command).is_some() => {
            format!("`{command}` comes first: type `plc {command} {file}`")
        }
        (file, other) if is_source(other) => {
            format!(
                "plc compiles one file at a time; to check several, type `plc check {file} {other}`"
            )
        }
        (file, _) if !is_a_file(&first) => {
            format!("`{file}` is neither a file nor a command; `plc --help` lists them")
        }
        (file, output) => format!("to name the output, type `plc {file} -o {output}`"),
    };
    Arguments::command().error(ErrorKind::UnknownArgument, advice)
}

fn is_source(name: &str) -> bool {
    matches!(
        Language::of_path(Path::new(name)),
        Some(Language::Source(_))
    )
}
