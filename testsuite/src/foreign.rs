//! Holds another compiler's assembly to a case, under EWVM's rules.

use std::cell::LazyCell;

use plc_driver::{Language, Options, Program, Target};
use plc_frontend::Source;
use plc_middle::Level;
use plc_vm::{Dialect, Engine};

use crate::case::spellings;
use crate::execution::{Run, execute, summary};
use crate::{Case, Expectation, Failure, Settings, Verdict, leniency};

/// EWVM would have stopped the program ten thousand times over.
const MOST_STEPS: u64 = 100_000_000;

/// The assembly that a compiler gave, or why there is none.
pub(crate) type Compilation = Result<String, Box<Verdict>>;

/// With no file beside it, the source was rejected.
pub(crate) fn saved(case: &Case) -> Compilation {
    let paths = Language::Assembly
        .extensions()
        .iter()
        .flat_map(|extension| spellings(extension))
        .filter_map(|extension| case.neighbour(&extension));
    match paths.filter_map(|path| std::fs::read(path).ok()).next() {
        Some(bytes) if !bytes.trim_ascii().is_empty() => written(&bytes),
        Some(_) => Err(Failure::Rejected.because("the saved file is empty").into()),
        None if matches!(case.expectation, Expectation::CompileError(_)) => {
            Err(Failure::Rejected.because("").into())
        }
        None => Err(Failure::Missing
            .because("there is no `.vm` file beside the source")
            .into()),
    }
}

/// A file of assembly, as EWVM reads it.
pub(crate) fn written(bytes: &[u8]) -> Compilation {
    match Language::Assembly.decode("", bytes) {
        Ok(source) => Ok(source.text().to_owned()),
        Err(error) => Err(Failure::BadAssembly.because(error.message).into()),
    }
}

pub(crate) fn check(case: &Case, compilation: Compilation, settings: &Settings) -> Verdict {
    let must_reject = matches!(case.expectation, Expectation::CompileError(_));
    let source = match compilation {
        Err(failed) if must_reject && failed.failure == Some(Failure::Rejected) => {
            return Verdict::default();
        }
        Err(failed) => return *failed,
        Ok(_) if must_reject => {
            return Failure::MissedError.because("expected a compile error, but assembly came out");
        }
        Ok(assembly) => Source::new("", assembly),
    };
    let (loaded, settings) = (
        Program::assemble(&source, Dialect::Ewvm),
        Settings {
            steps: settings.steps.or(Some(MOST_STEPS)),
            ..settings.clone()
        },
    );
    let complaints: Vec<_> = loaded
        .diagnostics
        .iter()
        .take(5)
        .map(|found| summary(found, &source))
        .collect();
    let Some(program) = loaded.product else {
        return Failure::BadAssembly.because(complaints.join("\n"));
    };
    let run = execute(&program, &source, Engine::Interpreter, case, &settings);
    let own = LazyCell::new(|| own_run(case, &settings));
    // An answer that plc prints just as it stands has lost nothing in being saved.
    let is_answer_exact = || own.as_ref().is_some_and(|own| case.has_answer(&own.output));
    let forgiven = match () {
        () if case.has_answer(&run.output) => Some(Vec::new()),
        () if case.lacks_final_line_end(&run.output) && !is_answer_exact() => Some(Vec::new()),
        () => settings
            .is_lenient
            .then(|| leniency::forgive(case, &run))
            .flatten(),
    };
    let mut failed = match (
        run.wrong_ending(&case.expectation, &source, false),
        forgiven,
    ) {
        (Some(failed), _) => failed,
        (None, None) => Verdict::wrong_output(&case.answer(), &run.output),
        (None, Some(forgiven)) => {
            let is_right =
                |own: &&Run| case.has_answer(&own.output) || case.lacks_final_line_end(&own.output);
            let own_steps = own.as_ref().filter(is_right).map(|own| own.steps);
            return Verdict {
                forgiven,
                steps: Some(run.steps),
                own_steps,
                ..Verdict::default()
            };
        }
    };
    failed
        .detail
        .extend(complaints.iter().flat_map(|warning| ["\n", warning]));
    failed
}

/// The run of plc's own code for the case.
fn own_run(case: &Case, settings: &Settings) -> Option<Run> {
    let language @ Language::Source(frontend) = case.language? else {
        return None;
    };
    let source = language.decode(&case.name, &case.source).ok()?;
    let options = Options {
        target: Target::Ewvm,
        level: Level::Optimised,
        unchecked: false,
    };
    let compiled = plc_driver::compile(frontend, &source, options).product?;
    Some(execute(
        &Program::load(compiled),
        &source,
        Engine::Interpreter,
        case,
        settings,
    ))
}
