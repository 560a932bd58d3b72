//! `plc FILE`: compiles a source, and writes, prints or runs the result.

use std::path::{Path, PathBuf};

use plc_driver::{Language, Options, Outcome, Program};
use plc_frontend::{Diagnostic, Frontend, Source};
use plc_vm::Dialect;

use super::arguments::{Build, Running, Stage, Target, Translation};
use super::report::Reporter;
use super::{Done, Failure, execute, files};

pub(super) fn build(arguments: &Build, reporter: Reporter) -> Done {
    let path = arguments.file.as_deref().ok_or(Failure::Usage)?;
    let (language, source) = files::read(path, &arguments.translation, reporter)?;
    let program = match language {
        Language::Source(frontend) => compile(arguments, frontend, path, &source, reporter)?,
        Language::Assembly if arguments.output.is_some() || arguments.emit.is_some() => {
            return Err(reporter.misuse(
                source.name(),
                "this file is assembly already",
                "drop `-o` and `--emit` to run it",
            ));
        }
        Language::Assembly => Some(assemble(&arguments.translation, &source, reporter)?),
    };
    match program {
        Some(program) => execute::execute(
            &program,
            &source,
            &arguments.running,
            &arguments.translation.folders,
            watches_page(arguments),
            reporter,
        ),
        None => Ok(()),
    }
}

/// The watch needs the stepper, so `--stats` alone does not override a choice of engine for it.
fn watches_page(arguments: &Build) -> bool {
    let running = &arguments.running;
    arguments.translation.target == Some(Target::Ewvm)
        || (running.stats && running.engine.is_none())
}

/// Gives the program if it is to be run.
fn compile(
    arguments: &Build,
    frontend: &dyn Frontend,
    path: &Path,
    source: &Source,
    reporter: Reporter,
) -> Done<Option<Program>> {
    if !arguments.run && arguments.running != Running::default() {
        return Err(reporter.misuse(
            source.name(),
            "options for a run are given, but nothing is run",
            "add `--run`",
        ));
    }
    if arguments.emit.is_none() && frontend.is_library(source) {
        return Err(reporter.misuse(
            source.name(),
            "this is a unit, not a program",
            "give plc the program that uses it, or try it alone with `plc check`",
        ));
    }
    let output = match (&arguments.output, arguments.emit) {
        (Some(output), _) => Some(output.clone()),
        (None, Some(stage)) if stage != Stage::Asm => {
            return emit(
                stage,
                frontend,
                source,
                options(&arguments.translation, Target::Plc, source, reporter)?,
                reporter,
            )
            .map(|()| None);
        }
        _ if arguments.run => None,
        (None, emit) if emit.is_some() || files::is_standard(path) => Some(PathBuf::from("-")),
        _ => Some(path.with_extension("vm")),
    };
    if output
        .as_ref()
        .is_some_and(|output| !files::is_standard(output) && files::is_same(path, output))
    {
        return Err(reporter.misuse(
            source.name(),
            "the assembly would replace its own source",
            "name another file with `-o`",
        ));
    }
    let options = options(
        &arguments.translation,
        if output.is_some() {
            Target::Ewvm
        } else {
            Target::Plc
        },
        source,
        reporter,
    )?;
    let compiled = reporter.accept(plc_driver::compile(frontend, source, options), source)?;
    if let Some(output) = output {
        let (text, warning) = compiled.listing(source);
        let text = reporter.accept(
            Outcome {
                product: Some(text),
                diagnostics: warning.into_iter().collect(),
            },
            source,
        )?;
        files::write(&output, text.as_bytes(), reporter)?;
    }
    Ok(arguments.run.then(|| match watches_page(arguments) {
        true => Program::load_for_page(compiled, source),
        false => Program::load(compiled),
    }))
}

pub(super) fn options(
    translation: &Translation,
    default: Target,
    source: &Source,
    reporter: Reporter,
) -> Done<Options> {
    let target = match translation.target.unwrap_or(default) {
        Target::Ewvm => plc_driver::Target::Ewvm,
        Target::Plc => plc_driver::Target::Plc,
        Target::Vms => {
            return Err(reporter.misuse(
                source.name(),
                "plc runs files for `vms`, but does not write them",
                "use `--target ewvm` or `--target plc`",
            ));
        }
    };
    Ok(Options {
        target,
        level: translation.level.unwrap_or_default(),
        unchecked: translation.unchecked,
    })
}

/// The first two stages are printed even for a file with errors.
fn emit(
    stage: Stage,
    frontend: &dyn Frontend,
    source: &Source,
    options: Options,
    reporter: Reporter,
) -> Done {
    match stage {
        Stage::Tokens => files::print(frontend.tokens(source), reporter)?,
        Stage::Ast => files::print(frontend.tree(source).unwrap_or_default(), reporter)?,
        Stage::Typed => return emit_typed_tree(frontend, source, reporter),
        Stage::Passes => {
            let history =
                reporter.accept(plc_driver::trace_passes(frontend, source, options), source)?;
            return files::print(history.into_text(), reporter);
        }
        _ => {}
    }
    let module = reporter.accept(plc_driver::lower(frontend, source, options), source)?;
    match stage {
        Stage::Ir => files::print(plc_middle::print(&module), reporter),
        Stage::Cfg => files::print(plc_middle::graphviz(&module), reporter),
        _ => Ok(()),
    }
}

fn emit_typed_tree(frontend: &dyn Frontend, source: &Source, reporter: Reporter) -> Done {
    let diagnostics = frontend.check(source).diagnostics;
    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    reporter.accept(
        Outcome {
            product: is_sound.then_some(()),
            diagnostics,
        },
        source,
    )?;
    match frontend.typed_tree(source) {
        Some(tree) => files::print(tree, reporter),
        None => Err(reporter.misuse(
            source.name(),
            "this language has no typed tree: it goes straight to the IR",
            "use `--emit ast` or `--emit passes`",
        )),
    }
}

pub(super) fn assemble(
    translation: &Translation,
    source: &Source,
    reporter: Reporter,
) -> Done<Program> {
    reporter.accept(
        Program::assemble(source, dialect(translation, source, reporter)?),
        source,
    )
}

pub(super) fn dialect(
    translation: &Translation,
    source: &Source,
    reporter: Reporter,
) -> Done<Dialect> {
    let misuse = |message| Err(reporter.misuse(source.name(), message, "drop `--target`"));
    match (Dialect::of(source.text()), translation.target) {
        (Dialect::Plc, Some(Target::Ewvm | Target::Vms)) => {
            misuse("this file is marked as `plc` assembly")
        }
        (Dialect::Ewvm, Some(Target::Plc)) => misuse("this file is not marked as `plc` assembly"),
        (_, Some(Target::Vms)) => Ok(Dialect::Vms),
        (own, _) => Ok(own),
    }
}
