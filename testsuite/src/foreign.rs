//! Holds another compiler's assembly to a case, under EWVM's rules.

use plc_driver::{Language, Options, Program, Target};
use plc_frontend::Source;
use plc_middle::Level;
use plc_vm::{Dialect, Engine};

use crate::execution::{execute, summary};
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
        .filter_map(|extension| Some(case.path.as_ref()?.with_extension(extension)));
    match paths.filter_map(|path| std::fs::read(path).ok()).next() {
        Some(bytes) if !bytes.trim_ascii().is_empty() => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Some(_) => Err(Failure::Rejected.because("the saved file is empty").into()),
        None if matches!(case.expectation, Expectation::CompileError(_)) => {
            Err(Failure::Rejected.because("").into())
        }
        None => Err(Failure::Missing.because("there is no `.vm` file beside the source").into()),
    }
}

pub(crate) fn check(case: &Case, compilation: Compilation, settings: &Settings) -> Verdict {
    let must_reject = matches!(case.expectation, Expectation::CompileError(_));
    let source = match compilation {
        Err(failed) if must_reject && failed.failure == Some(Failure::Rejected) => return Verdict::default(),
        Err(failed) => return *failed,
        Ok(_) if must_reject => {
            return Failure::MissedError.because("expected a compile error, but assembly came out");
        }
        Ok(assembly) => Source::new("", assembly),
    };
    let (loaded, settings) = (
        Program::assemble(&source, Dialect::Ewvm),
        Settings { steps: settings.steps.or(Some(MOST_STEPS)), ..settings.clone() },
    );
    let Some(program) = loaded.product else {
        return Failure::BadAssembly.because(
            loaded
                .diagnostics
                .iter()
                .take(5)
                .map(|error| summary(error, &source))
                .collect::<Vec<_>>()
                .join("\n"),
        );
    };
    let run = execute(&program, &source, Engine::Interpreter, case, &settings);
    let forgiven = match () {
        () if case.has_answer(&run.output) => Some(Vec::new()),
        () => settings.is_lenient.then(|| leniency::forgive(case, &run)).flatten(),
    };
    match (run.wrong_ending(&case.expectation, &source, false), forgiven) {
        (Some(failed), _) => failed,
        (None, None) => Verdict::wrong_output(&case.answer(), &run.output),
        (None, Some(forgiven)) => Verdict {
            forgiven,
            steps: Some(run.steps),
            own_steps: own_steps(case, &settings),
            ..Verdict::default()
        },
    }
}

fn own_steps(case: &Case, settings: &Settings) -> Option<u64> {
    let language @ Language::Source(frontend) = case.language? else { return None };
    let source = language.decode(&case.name, &case.source).ok()?;
    let compiled = plc_driver::compile(
        frontend,
        &source,
        Options { target: Target::Ewvm, level: Level::Optimised, unchecked: false },
    )
    .product?;
    let run = execute(&Program::load(compiled), &source, Engine::Interpreter, case, settings);
    case.has_answer(&run.output).then_some(run.steps)
}
