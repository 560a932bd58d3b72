//! Runs a program in every way, and compares the answers.

use plc_driver::{Options, Target};
use plc_frontend::Source;
use plc_middle::Level;
use plc_vm::Engine;

use crate::imperative::Language::{Ggo, Lgbti, Lpis, Pascal};
use crate::program::Program;
use crate::ways::{self, Answer, Detailed};
use crate::{forth, fortran, peers};

const ENGINES: [Engine; 4] = [
    Engine::Stepper,
    Engine::Interpreter,
    Engine::Native,
    Engine::Tiered { patience: 1 },
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Peers {
    With,
    Without,
}

#[derive(Default)]
pub(crate) struct Agreement {
    pub traps: bool,
    pub compilations: usize,
    /// How many of them ran as native code.
    pub native: usize,
    pub by_free_pascal: bool,
    pub by_gforth: bool,
    pub by_gfortran: bool,
}

pub(crate) struct Disagreement {
    /// The way of running that differs.
    pub way: String,
    pub report: String,
}

#[derive(Default)]
struct Trial<'a> {
    input: &'a str,
    /// Whether the program may pass EWVM's integers, so that the targets can differ.
    is_wide: bool,
    /// Decides which engines the next compilation gets.
    turn: usize,
    /// Whether a fault may have been caught, which would be no fault to catch without the checks.
    catches: bool,
    first_answer: Option<Answer>,
    agreement: Agreement,
}

pub(crate) fn judge(program: &Program, peers: Peers) -> Result<Agreement, Disagreement> {
    let printed = [
        (
            "pascal",
            Pascal.print(program),
            peers::suits_free_pascal(program),
        ),
        ("ggo", Ggo.print(program), false),
        ("lgbti", Lgbti.print(program), false),
        ("lpis", Lpis.print(program), false),
        ("forth", forth::print(program), peers::suits_gforth(program)),
    ];
    let mut trial = Trial {
        input: &program.input,
        is_wide: program.is_wide,
        turn: program.input.len(),
        ..Trial::default()
    };
    for (language, text, suits_peer) in printed {
        let Some(text) = text else { continue };
        let source = Source::new(language, text);
        trial.run_every_way(&source)?;
        if peers == Peers::With && suits_peer && !program.is_wide {
            trial.ask_peer(&source)?;
        }
    }
    Ok(trial.agreement)
}

/// Holds the program's Fortran to one run of its Pascal. None if Fortran cannot express it.
pub(crate) fn judge_fortran(
    program: &Program,
    peers: Peers,
) -> Option<Result<Agreement, Disagreement>> {
    let source = Source::new("fortran", fortran::print(program)?);
    let pascal = Source::new("pascal", Pascal.print(program)?);
    let mut trial = Trial {
        input: &program.input,
        turn: program.input.len(),
        ..Trial::default()
    };
    let options = Options {
        target: Target::Plc,
        level: Level::Direct,
        unchecked: false,
    };
    let mut outcome = trial
        .run(&pascal, options, &mut None)
        .and_then(|()| trial.run_every_way(&source));
    if peers == Peers::With && peers::suits_gfortran(program) {
        outcome = outcome.and_then(|()| trial.ask_peer(&source));
    }
    Some(outcome.map(|()| trial.agreement))
}

/// For a program in one language.
pub(crate) fn judge_text(
    language: &str,
    text: &str,
    input: &str,
    turn: usize,
    peers: Peers,
) -> Result<Agreement, Disagreement> {
    let source = Source::new(language, text.to_owned());
    let mut trial = Trial {
        input,
        turn,
        catches: text.matches(" attempt ").count() > 1,
        ..Trial::default()
    };
    trial.run_every_way(&source)?;
    if peers == Peers::With {
        trial.ask_peer(&source)?;
    }
    Ok(trial.agreement)
}

/// Only the stepper on the direct code, and native code on the optimised. That is quick enough for very many.
pub(crate) fn judge_natively(
    language: &str,
    text: String,
    input: &str,
) -> Result<Agreement, Disagreement> {
    let source = Source::new(language, text);
    let mut trial = Trial {
        input,
        ..Trial::default()
    };
    let mut direct = None;
    for (level, engine) in [
        (Level::Direct, Engine::Stepper),
        (Level::Optimised, Engine::Native),
    ] {
        let options = Options {
            target: Target::Plc,
            level,
            unchecked: false,
        };
        trial.run_on(&[engine], &source, options, &mut direct)?;
    }
    Ok(trial.agreement)
}

impl Trial<'_> {
    fn run_every_way(&mut self, source: &Source) -> Result<(), Disagreement> {
        for target in [Target::Plc, Target::Ewvm] {
            let mut direct = None;
            for level in [Level::Direct, Level::Optimised] {
                self.run(
                    source,
                    Options {
                        target,
                        level,
                        unchecked: false,
                    },
                    &mut direct,
                )?;
            }
            if !self.agreement.traps
                && !self.is_wide
                && !self.catches
                && self.turn.is_multiple_of(5)
            {
                self.run(
                    source,
                    Options {
                        target,
                        level: Level::Optimised,
                        unchecked: true,
                    },
                    &mut direct,
                )?;
            }
        }
        Ok(())
    }

    /// `direct` is the first run of this source on this target.
    fn run(
        &mut self,
        source: &Source,
        options: Options,
        direct: &mut Option<Detailed>,
    ) -> Result<(), Disagreement> {
        // Compiling to machine code takes as long as all the rest, so the ways take turns at it.
        self.turn += 1;
        let engines = match self.turn % 11 {
            0 => &ENGINES[..],
            3 | 7 => &ENGINES[..3],
            _ => &ENGINES[..2],
        };
        self.run_on(engines, source, options, direct)
    }

    fn run_on(
        &mut self,
        engines: &[Engine],
        source: &Source,
        options: Options,
        direct: &mut Option<Detailed>,
    ) -> Result<(), Disagreement> {
        self.agreement.compilations += 1;
        self.agreement.native += usize::from(engines.contains(&Engine::Native));
        let way = format!("{}, {options:?}", source.name());
        let found = ways::answers(source, options, self.input, engines)
            .map_err(|what| disagreement(format!("{way}, failing:"), what, source))?;
        for (engine, detailed) in engines.iter().zip(found) {
            let own = &*direct.get_or_insert(detailed.clone());
            let common = &*self.first_answer.get_or_insert(detailed.answer.clone());
            if detailed != *own || (detailed.answer != *common && !self.is_wide) {
                let what = format!(
                    "gives\n{detailed:?}, but its first run gave\n{own:?}, and the first of all\n{common:?}"
                );
                return Err(disagreement(format!("{way}, {engine:?}:"), what, source));
            }
            self.agreement.traps = common.traps;
        }
        Ok(())
    }

    fn ask_peer(&mut self, source: &Source) -> Result<(), Disagreement> {
        let answer = if source.name() == "forth" {
            self.agreement.by_gforth = true;
            peers::gforth(source.text(), self.input)
        } else if source.name() == "fortran" {
            self.agreement.by_gfortran = true;
            peers::gfortran(source.text(), self.input)
        } else {
            let Some(answer) = peers::free_pascal(source.text(), self.input) else {
                return Ok(());
            };
            self.agreement.by_free_pascal = true;
            answer
        };
        if Some(&answer) == self.first_answer.as_ref() {
            return Ok(());
        }
        let what = format!("gives\n{answer:?}, but plc\n{:?}", self.first_answer);
        Err(disagreement(
            format!("the peer for {}:", source.name()),
            what,
            source,
        ))
    }
}

fn disagreement(way: String, what: String, source: &Source) -> Disagreement {
    Disagreement {
        report: format!("{way} {what}\n{}", source.text()),
        way,
    }
}
