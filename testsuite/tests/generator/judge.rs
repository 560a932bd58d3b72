//! Runs a program in every way, and compares the answers.

use std::panic::{self, AssertUnwindSafe};

use plc_driver::{Ending, Language, Options, Target};
use plc_frontend::{Code, Source};
use plc_middle::Level;
use plc_vm::{Console, Engine, Limits};

use crate::imperative::Language::{Ggo, Lgbti, Lpis, Pascal};
use crate::program::Program;
use crate::{forth, peers};

/// Shrinking can make a loop endless.
const MOST_STEPS: u64 = 20_000_000;

const ENGINES: [Engine; 4] = [
    Engine::Stepper,
    Engine::Interpreter,
    Engine::Native,
    Engine::Tiered { patience: 1 },
];
const NATIVE_TURN: usize = 47;

#[derive(Default)]
pub(crate) struct Agreement {
    pub traps: bool,
    pub runs: usize,
    pub by_free_pascal: bool,
    pub by_gforth: bool,
}

pub(crate) struct Disagreement {
    /// The way of running that differs.
    pub way: String,
    pub report: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Answer {
    pub output: String,
    pub traps: bool,
}

/// An answer, and the message, line and calls of its error.
type Detailed = (Answer, String);

pub(crate) fn judge(program: &Program, with_peers: bool) -> Result<Agreement, Disagreement> {
    let printed = [
        ("pascal", Pascal),
        ("ggo", Ggo),
        ("lgbti", Lgbti),
        ("lpis", Lpis),
    ]
    .map(|(name, language)| (name, language.print(program)));
    let sources = printed
        .into_iter()
        .chain([("forth", forth::print(program))])
        .filter_map(|(name, text)| Some((name, text?)));
    let (mut agreement, mut common, mut turn) = (Agreement::default(), None, program.input.len());
    for (name, text) in sources {
        let (source, differs) = (
            Source::new(name, text.clone()),
            |way: String, what: String| Disagreement {
                report: format!("{way} {what}\n{text}"),
                way,
            },
        );
        for target in [Target::Plc, Target::Ewvm] {
            let mut direct: Option<Detailed> = None;
            for (level, unchecked) in [
                (Level::Direct, false),
                (Level::Optimised, false),
                (Level::Optimised, true),
            ] {
                if unchecked && (agreement.traps || program.is_wide || turn % 3 != 0) {
                    continue;
                }
                let options = Options {
                    target,
                    level,
                    unchecked,
                };
                // Compiling to machine code takes as long as all the rest, so the ways take turns at it.
                turn += 1;
                let engines = if turn % NATIVE_TURN == 0 {
                    &ENGINES[..]
                } else {
                    &ENGINES[..2]
                };
                let attempt = panic::catch_unwind(AssertUnwindSafe(|| {
                    answers(name, &source, options, &program.input, engines)
                }));
                let found = attempt
                    .unwrap_or(Err("panics".to_owned()))
                    .map_err(|what| differs(format!("{name}, {options:?}, failing:"), what))?;
                for (engine, detailed) in found {
                    let (own, expected) = (
                        &*direct.get_or_insert(detailed.clone()),
                        &*common.get_or_insert(detailed.0.clone()),
                    );
                    if detailed != *own || (detailed.0 != *expected && !program.is_wide) {
                        let what = format!(
                            "gives\n{detailed:?}, but its first run gave\n{own:?}, and the first of all\n{expected:?}"
                        );
                        return Err(differs(format!("{name}, {options:?}, {engine:?}:"), what));
                    }
                    (agreement.traps, agreement.runs) = (expected.traps, agreement.runs + 1);
                }
            }
        }
        let (peer, took_part) = match name {
            _ if !with_peers || program.is_wide => continue,
            "pascal" if peers::suits_free_pascal(program) => (
                peers::free_pascal(&text, &program.input),
                &mut agreement.by_free_pascal,
            ),
            "forth" if peers::suits_gforth(program) => (
                peers::gforth(&text, &program.input),
                &mut agreement.by_gforth,
            ),
            _ => continue,
        };
        *took_part = peer.is_some();
        if peer.is_some() && peer != common {
            return Err(differs(
                format!("the peer for {name}:"),
                format!("gives\n{peer:?}, but plc\n{common:?}"),
            ));
        }
    }
    Ok(agreement)
}

fn answers(
    language: &str,
    source: &Source,
    options: Options,
    input: &str,
    engines: &[Engine],
) -> Result<Vec<(Engine, Detailed)>, String> {
    let Some(Language::Source(frontend)) = Language::named(language) else {
        unreachable!()
    };
    let outcome = plc_driver::compile(frontend, source, options);
    let refusal = || {
        format!(
            "is refused: {:?}",
            outcome
                .diagnostics
                .iter()
                .find(|diagnostic| diagnostic.is_error())
        )
    };
    let program = plc_driver::Program::load(outcome.product.ok_or_else(refusal)?);
    let run = |engine| {
        let mut output = Vec::new();
        let mut console = Console {
            input: &mut input.as_bytes(),
            output: &mut output,
            errors: &mut std::io::sink(),
            line_buffered: false,
        };
        // Code that counts its steps is other code. The stepper, which runs first, shows that the program ends.
        let steps =
            (engine == Engine::Stepper || options.level == Level::Direct).then_some(MOST_STEPS);
        let limits = Limits {
            steps,
            memory: 1 << 20,
            ..Limits::default()
        };
        let error = match program.run(source, engine, limits, &mut console).ending {
            Ending::Finished => String::new(),
            Ending::Failed(error) if error.code == Code::RunError => {
                let places = error
                    .primary
                    .iter()
                    .chain(&error.calls)
                    .map(|label| (source.line_number(label.span.start), &label.message));
                // The passes may reorder the operands that an overflow shows.
                let kind = if error.message.contains("does not fit") {
                    "overflow"
                } else {
                    &error.message
                };
                format!("{kind} {:?}", places.collect::<Vec<_>>())
            }
            _ => return Err("does not end".to_owned()),
        };
        Ok((
            engine,
            (
                Answer {
                    output: String::from_utf8_lossy(&output).into_owned(),
                    traps: !error.is_empty(),
                },
                error,
            ),
        ))
    };
    engines.iter().copied().map(run).collect()
}
