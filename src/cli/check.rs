//! `plc check`: the diagnostics of some files.

use std::path::Path;

use plc_driver::{Language, Outcome, Program};
use plc_frontend::Diagnostic;

use super::arguments::{Check, Target, Translation};
use super::report::Reporter;
use super::{Done, build, files};

pub(super) fn check(arguments: &Check, reporter: Reporter) -> Done {
    let failures = arguments
        .files
        .iter()
        .filter_map(|path| check_file(path, &arguments.translation, reporter).err());
    failures.max().map_or(Ok(()), Err)
}

fn check_file(path: &Path, translation: &Translation, reporter: Reporter) -> Done {
    match files::read(path, translation, reporter)? {
        (Language::Assembly, source) => {
            let dialect = build::dialect(translation, &source, reporter)?;
            let diagnostics = Program::inspect(&source, dialect).diagnostics;
            let product = (!diagnostics.iter().any(Diagnostic::is_error)).then_some(());
            reporter.accept(
                Outcome {
                    product,
                    diagnostics,
                },
                &source,
            )
        }
        (Language::Source(frontend), source) => reporter
            .accept(
                plc_driver::compile(
                    frontend,
                    &source,
                    build::options(translation, Target::Plc, &source, reporter)?,
                ),
                &source,
            )
            .map(drop),
    }
}
