//! A run that can be stopped, examined and taken back. The command line, the playground and the adapter
//! for editors all stand on this.
//!
//! `motion` moves through the run, `points` says where to stop, and `evaluate` answers for what
//! `expression` has parsed. This file says where the run is.

mod evaluate;
mod expression;
mod motion;
mod points;

use plc_backend::{SourceStack, Variable};
use plc_frontend::{Diagnostic, Source};
use plc_middle::Span;
use plc_vm::{Limits, Machine, Pause, Timeline};

pub use self::evaluate::Value;
use self::motion::Goal;
pub use self::motion::{Move, Stop, Way};
use self::points::Points;
use crate::{Lines, Program};

pub struct Debugger<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    pub lines: Lines,
    pub timeline: Timeline<'a>,
    /// A time at which a move forwards asks for input, though the timeline has that input already.
    pub asks_again_at: Option<u64>,
    points: Points<'a>,
    goal: Option<Goal>,
    /// Whether it is at the start and has not moved, so that a breakpoint there is still to be met.
    is_fresh: bool,
}

/// An open call of one of the source's routines.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// Its number among all the machine's calls, the innermost being 0.
    pub call: usize,
    pub routine: &'a str,
    pub instruction: usize,
    pub fp: usize,
}

impl<'a> Debugger<'a> {
    pub fn new(program: &'a Program, source: &'a Source, limits: Limits) -> Self {
        let mut debugger = Self {
            program,
            source,
            lines: Lines::of(program, source),
            timeline: Timeline::new(Machine::new(&program.executable, limits)),
            asks_again_at: None,
            points: Points::default(),
            goal: None,
            is_fresh: true,
        };
        debugger.finish_word();
        debugger
    }

    pub fn machine(&self) -> &Machine<'a> {
        self.timeline.machine()
    }

    /// The innermost first. The run-time library's calls are left out.
    pub fn frames(&self) -> impl Iterator<Item = Frame<'a>> {
        let program = self.program;
        let calls = self.machine().calls().enumerate();
        calls
            .filter(move |&(_, (instruction, _))| !program.is_library(instruction))
            .map(move |(call, (instruction, fp))| Frame {
                call,
                routine: program.routine(instruction),
                instruction,
                fp,
            })
    }

    /// How many [`Self::frames`] there are.
    pub fn frame_count(&self) -> usize {
        let path = self.machine().path();
        path.filter(|&instruction| !self.program.is_library(instruction))
            .count()
    }

    /// The number of the call that the source is at.
    pub fn innermost_call(&self) -> usize {
        self.frames().next().map_or(0, |frame| frame.call)
    }

    /// The line that the call of that number is at.
    pub fn line(&self, call: usize) -> Option<usize> {
        let machine = self.machine();
        // The code that sets the program up belongs to no line, so the first line stands for it.
        let is_in_main = call == machine.depth() && self.timeline.ending().is_none();
        let start = machine.path().nth(call)?;
        let end = if is_in_main {
            self.program.executable.instruction_count()
        } else {
            start
        };
        machine
            .path()
            .skip(call)
            .chain(start..end)
            .find_map(|instruction| self.lines.number(instruction))
    }

    /// The error that has ended the run.
    pub fn failure(&self) -> Option<Diagnostic> {
        match self.timeline.ending()? {
            Pause::Failed(fault) => Some(self.program.diagnose(fault, self.source)),
            _ => None,
        }
    }

    /// The line where a routine starts, or where a file of assembly has that label.
    pub fn line_of(&self, name: &str) -> Option<usize> {
        let Some(debug) = &self.program.debug else {
            let label = plc_vm::ewvm::label_mentions(self.source.text())
                .into_iter()
                .rfind(|label| label.is_definition && label.name.eq_ignore_ascii_case(name));
            return label.map(|label| self.source.line_number(label.span.start as u32));
        };
        let mut routines = debug
            .routines
            .iter()
            .filter(|routine| routine.name.eq_ignore_ascii_case(name));
        routines.find_map(|routine| self.lines.number(routine.body_start))
    }

    pub fn locals(&self, call: usize) -> Vec<(&'a str, Value<'a>)> {
        let debug = self.program.debug.as_ref();
        as_values(debug.map(|debug| debug.locals(self.machine(), call)))
    }

    pub fn globals(&self) -> Vec<(&'a str, Value<'a>)> {
        let debug = self.program.debug.as_ref();
        as_values(debug.map(|debug| debug.global_variables(self.machine())))
    }

    /// Whether a step is one word of the source, as in Forth, and not one line.
    pub fn steps_by_words(&self) -> bool {
        self.program
            .debug
            .as_ref()
            .is_some_and(|debug| debug.has_marks())
    }

    /// In a run that steps by words, the one that is next, or under way.
    pub fn word(&self) -> Option<Span> {
        let debug = self
            .program
            .debug
            .as_ref()
            .filter(|debug| debug.has_marks())?;
        if self.timeline.ending() == Some(&Pause::Finished) {
            return None;
        }
        self.machine()
            .path()
            .find_map(|instruction| debug.span(instruction))
    }

    /// The language's own stacks. None in the middle of a word, or if it has none.
    pub fn source_stacks(&self) -> Option<Vec<SourceStack>> {
        let debug = self
            .program
            .debug
            .as_ref()
            .filter(|debug| debug.has_marks())?;
        let is_between_words = match self.timeline.ending() {
            Some(ending) => *ending == Pause::Finished,
            None => debug.word_at(self.machine().position()).is_some(),
        };
        is_between_words.then(|| debug.source_stacks(self.machine()))
    }
}

fn as_values<'a>(variables: Option<Vec<(&'a str, Variable<'a>)>>) -> Vec<(&'a str, Value<'a>)> {
    let variables = variables.into_iter().flatten();
    variables
        .map(|(name, variable)| (name, Value::Variable(variable)))
        .collect()
}
