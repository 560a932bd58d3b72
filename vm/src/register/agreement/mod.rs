//! Runs seeded random assembly on every engine, which must agree on output, faults and steps.

mod ewvm;
mod loops;
mod typed;

use std::collections::BTreeSet;

use strum::VariantNames;

use super::{Interpreter, Op};
use crate::{
    Assembly, Console, Dialect, Engine, Executable, Fault, Limits, Machine, RunError, Shown,
};

const PROGRAMS: u64 = 400;
const NATIVE_PROGRAMS: u64 = 60;

#[cfg(feature = "native")]
thread_local! {
    /// What the passes over native code have done, so that the test can tell that it has tried each.
    pub(super) static REFINEMENTS: std::cell::RefCell<BTreeSet<&'static str>> = const { std::cell::RefCell::new(BTreeSet::new()) };
}

type Generator = fn(&mut fastrand::Rng) -> String;

#[derive(Debug, PartialEq)]
struct Outcome {
    output: String,
    fault: Option<Box<Fault>>,
    stack: (Vec<Shown>, usize),
    steps_and_stretch: Option<(u64, u64)>,
}

fn outcome(
    executable: &Executable,
    engine: Engine,
    steps: Option<u64>,
    executed: &mut BTreeSet<&str>,
) -> Outcome {
    let mut machine = Machine::new(
        executable,
        Limits {
            steps,
            depth: 50,
            memory: 1 << 24,
            ..Limits::default()
        },
    );
    let input = "12 -7\n3.5\nword\n".repeat(40);
    let mut output = Vec::new();
    let mut console = Console {
        input: &mut input.as_bytes(),
        output: &mut output,
        errors: &mut Vec::new(),
        line_buffered: true,
    };
    let result = if engine != Engine::Interpreter {
        machine.run(engine, &mut console)
    } else {
        machine.output.line_buffered = true;
        let mut interpreter = Interpreter::new(&mut machine);
        let result = machine.drive(&mut console, |machine| interpreter.resume(machine));
        executed.extend(interpreter.code.executed.take());
        result
    };
    let statistics = machine.statistics();
    Outcome {
        output: String::from_utf8_lossy(&output).into_owned(),
        fault: result.err().map(|error| {
            if let RunError::Fault(fault) = error {
                fault
            } else {
                panic!("{error:?}")
            }
        }),
        stack: machine.stack(100),
        steps_and_stretch: steps.map(|_| (statistics.steps, statistics.longest_stretch)),
    }
}

#[test]
fn the_engines_agree_on_random_programs() {
    let programs =
        std::env::var("PLC_AGREEMENT_PROGRAMS").map_or(PROGRAMS, |count| count.parse().unwrap());
    let mut executed = BTreeSet::new();
    let generators: [(Dialect, Generator); 3] = [
        (Dialect::Ewvm, ewvm::program),
        (Dialect::Plc, typed::program),
        (Dialect::Plc, loops::program),
    ];
    for (dialect, program) in generators {
        let mut long = 0;
        let mut failed = 0;
        for seed in 0..programs {
            let mut random = fastrand::Rng::with_seed(seed);
            let text = program(&mut random);
            let executable = Assembly::parse(&text, dialect)
                .and_then(Executable::load)
                .unwrap_or_else(|errors| panic!("{errors:?}\n{text}"));
            let mut compare = |steps| {
                let reference = outcome(&executable, Engine::Stepper, steps, &mut executed);
                // Compiling takes long in a debug build.
                let is_tried = |engine: &Engine| {
                    *engine == Engine::Interpreter
                        || (*engine != Engine::Stepper
                            && (seed < NATIVE_PROGRAMS || programs > PROGRAMS))
                };
                for engine in Engine::ALL.into_iter().filter(is_tried) {
                    let tuned = outcome(&executable, engine, steps, &mut executed);
                    assert_eq!(
                        tuned, reference,
                        "seed {seed}, {engine:?}, at most {steps:?} steps:\n{text}"
                    );
                }
                reference
            };
            let whole = compare(Some(30_000));
            let (steps, _) = whole.steps_and_stretch.unwrap();
            compare(Some(random.u64(0..=steps)));
            if steps < 30_000 {
                compare(None);
            }
            long += u64::from(steps > 1000);
            failed += u64::from(whole.fault.is_some_and(|fault| !fault.kind().is_limit()));
        }
        assert!(
            long * 2 >= programs,
            "{dialect:?}: only {long} programs ran past 1,000 steps"
        );
        assert!(
            failed * 20 >= programs,
            "{dialect:?}: only {failed} programs failed"
        );
    }
    let missed: Vec<_> = Op::VARIANTS
        .iter()
        .filter(|name| !executed.contains(*name))
        .collect();
    assert!(missed.is_empty(), "never executed: {missed:?}");
    #[cfg(feature = "native")]
    assert_eq!(
        Vec::from_iter(REFINEMENTS.take()),
        [
            "check",
            "guard",
            "interrupt",
            "load",
            "redundancy",
            "vectors"
        ]
    );
}

/// Fills in a template: `$x` becomes one of the choices for `x`, themselves templates.
struct Grammar<'a> {
    random: &'a mut fastrand::Rng,
    rules: Rules,
    /// One choice in this many is a risky one.
    risk: u32,
    labels: u32,
}

/// For each letter: the choices, of which the first few end the recursion, and those that are likely to fail.
type Rules = fn(char) -> (usize, &'static [&'static str], &'static [&'static str]);

impl Grammar<'_> {
    fn new<'a>(random: &'a mut fastrand::Rng, rules: Rules) -> Grammar<'a> {
        Grammar {
            risk: [20, 200, 100_000][random.usize(..3)],
            random,
            rules,
            labels: 0,
        }
    }

    /// `@` stands for a label that belongs to this use of the template.
    fn expand(&mut self, template: &str, depth: u32) -> String {
        self.labels += 1;
        let label = format!("l{}", self.labels);
        let mut text = String::new();
        let mut characters = template.chars();
        while let Some(character) = characters.next() {
            match character {
                '@' => text += &label,
                '$' => {
                    let (leaves, choices, risky) = (self.rules)(characters.next().unwrap());
                    let choices = match depth {
                        0 => &choices[..leaves],
                        _ if !risky.is_empty() && self.random.u32(..self.risk) == 0 => risky,
                        _ if self.random.u32(..4) == 0 => &choices[..leaves],
                        _ => choices,
                    };
                    let choice = choices[self.random.usize(..choices.len())];
                    text += &self.expand(choice, depth.saturating_sub(1));
                }
                _ => text.push(character),
            }
        }
        text
    }
}
