//! Compiles a source in one way, and runs it on several engines.

use std::panic::{self, AssertUnwindSafe};

use plc_driver::{Ending, Language, Options, Program};
use plc_frontend::{Code, Diagnostic, Source};
use plc_middle::Level;
use plc_vm::{Console, Engine, Limits};

/// Shrinking can make a loop endless.
const MOST_STEPS: u64 = 50_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Answer {
    pub output: String,
    pub traps: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Detailed {
    pub answer: Answer,
    /// The message, line and calls of its error.
    pub error: String,
}

/// One for each engine, or else what went wrong.
pub(crate) fn answers(
    source: &Source,
    options: Options,
    input: &str,
    engines: &[Engine],
) -> Result<Vec<Detailed>, String> {
    let attempt = || {
        let program = compile(source, options)?;
        engines
            .iter()
            .map(|&engine| run(&program, source, options, input, engine))
            .collect()
    };
    panic::catch_unwind(AssertUnwindSafe(attempt)).unwrap_or(Err("panics".to_owned()))
}

/// The source's name is that of its language.
fn compile(source: &Source, options: Options) -> Result<Program, String> {
    let Some(Language::Source(frontend)) = Language::named(source.name()) else {
        unreachable!()
    };
    let outcome = plc_driver::compile(frontend, source, options);
    let error = outcome
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.is_error());
    outcome
        .product
        .map(Program::load)
        .ok_or_else(|| format!("is refused: {error:?}"))
}

fn run(
    program: &Program,
    source: &Source,
    options: Options,
    input: &str,
    engine: Engine,
) -> Result<Detailed, String> {
    let mut output = Vec::new();
    let mut console = Console {
        input: &mut input.as_bytes(),
        output: &mut output,
        errors: &mut std::io::sink(),
        line_buffered: false,
    };
    // Code that counts its steps is other code. The stepper, which runs first, shows that the program ends.
    let steps = (engine == Engine::Stepper || options.level == Level::Direct).then_some(MOST_STEPS);
    let limits = Limits {
        steps,
        memory: 1 << 20,
        ..Limits::default()
    };
    let error = match program.run(source, engine, limits, &mut console).ending {
        Ending::Finished => String::new(),
        Ending::Failed(error) if error.code == Code::RunError => describe(&error, source),
        _ => return Err("does not end".to_owned()),
    };
    let answer = Answer {
        output: String::from_utf8_lossy(&output).into_owned(),
        traps: !error.is_empty(),
    };
    Ok(Detailed { answer, error })
}

fn describe(error: &Diagnostic, source: &Source) -> String {
    let labels = error.primary.iter().chain(&error.calls);
    let places: Vec<_> = labels
        .map(|label| (source.line_number(label.span.start), &label.message))
        .collect();
    // The passes may reorder the operands that an overflow shows.
    let kind = if error.message.contains("does not fit") {
        "overflow"
    } else {
        &error.message
    };
    format!("{kind} {places:?}")
}
