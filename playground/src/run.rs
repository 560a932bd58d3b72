//! A run of the page's program, and the commands that move it.

use plc_driver::{Debugger, Move, Program, Stop, Way};
use plc_vm::{Clock, Timeline};
use serde::Deserialize;

use crate::Refusal;
use crate::console::{Transcript, Typed};
use crate::view::{Moved, View};
use crate::work::{MOST_INPUT, Task, limits, too_much_input};

const MOST_STEPS: u64 = 1_000_000_000;
/// How long one command may work.
const MOMENT_MICROSECONDS: u64 = 100_000;

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub enum Command {
    Move {
        kind: Stride,
        backwards: bool,
    },
    /// Goes on with a move that has used up its moment.
    Resume,
    /// With no time, it stays where it is.
    Travel {
        time: Option<u64>,
    },
    /// With no text, the input ends.
    Input {
        text: Option<String>,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stride {
    Instruction,
    Step,
    Over,
    Out,
    Continue,
}

struct Loaded {
    task: Task,
    program: Program,
}

self_cell::self_cell!(
    /// A program, with the debugger that borrows it.
    struct Session {
        owner: Loaded,
        #[not_covariant]
        dependent: Debugger,
    }
);

pub(crate) struct Run {
    session: Session,
    driver: Driver,
}

struct Driver {
    clock: Clock,
    transcript: Transcript,
    /// Up to this time the run is catching up, after an input was changed, and asks for nothing again.
    catches_up_to: u64,
}

impl Run {
    pub(crate) fn start(task: Task, clock: Clock) -> Result<Self, Refusal> {
        let program = task
            .load(|frontend, source| plc_driver::compile_stepwise(frontend, source, task.options));
        let program = program.ok_or("Mend the errors first.")?;
        let session = Session::new(Loaded { task, program }, |Loaded { task, program }| {
            let mut debugger = Debugger::new(program, &task.source, limits(MOST_STEPS, clock));
            debugger.timeline.feed(task.input.as_bytes());
            debugger
        });
        let driver = Driver {
            clock,
            transcript: Transcript::default(),
            catches_up_to: 0,
        };
        Ok(Self { session, driver })
    }

    pub(crate) fn look(&mut self) -> View {
        let transcript = &mut self.driver.transcript;
        self.session.with_dependent_mut(|_, debugger| {
            View::of(debugger, &Stop::Start, transcript, Vec::new())
        })
    }

    pub(crate) fn obey(
        &mut self,
        command: Command,
        breakpoints: &[usize],
    ) -> Result<View, Refusal> {
        let driver = &mut self.driver;
        self.session.with_dependent_mut(|loaded, debugger| {
            let moved = set_breakpoints(debugger, breakpoints);
            let stop = driver.obey(debugger, command, &loaded.task.input)?;
            Ok(View::of(debugger, &stop, &mut driver.transcript, moved))
        })
    }
}

/// Gives those that could not stay on their lines.
fn set_breakpoints(debugger: &mut Debugger<'_>, lines: &[usize]) -> Vec<Moved> {
    debugger.delete_all();
    let mut moved = Vec::new();
    for &from in lines {
        let to = debugger.break_at(from, "").ok().map(|(_, line)| line);
        if to != Some(from) {
            moved.push(Moved { from, to });
        }
    }
    moved
}

impl Driver {
    fn obey(
        &mut self,
        debugger: &mut Debugger<'_>,
        command: Command,
        advance: &str,
    ) -> Result<Stop, Refusal> {
        let before = debugger.timeline.time();
        let stop = match command {
            Command::Move { kind, backwards } => {
                self.catches_up_to = 0;
                let way = if backwards {
                    Way::Backwards
                } else {
                    Way::Forwards
                };
                self.work(debugger, Some((kind.into(), way)))
            }
            Command::Resume => self.work(debugger, None),
            Command::Travel { time } => {
                debugger.travel(time.unwrap_or(before));
                self.catches_up_to = 0;
                self.note_time(debugger);
                Stop::Arrived
            }
            Command::Input { text } => {
                self.give(debugger, text, advance)?;
                self.work(debugger, None)
            }
        };
        let now = debugger.timeline.time();
        if now > self.catches_up_to {
            self.catches_up_to = 0;
        }
        if now != before && self.catches_up_to == 0 {
            self.note_time(debugger);
        }
        Ok(stop)
    }

    fn note_time(&mut self, debugger: &Debugger<'_>) {
        let now = debugger.timeline.time();
        self.transcript.past = self
            .transcript
            .typed
            .partition_point(|typed| typed.time < now);
    }

    /// Starts a move, or goes on with the last, for one moment.
    fn work(&mut self, debugger: &mut Debugger<'_>, new: Option<(Move, Way)>) -> Stop {
        let clock = self.clock;
        let deadline = clock() + MOMENT_MICROSECONDS;
        let transcript = &mut self.transcript;
        debugger.asks_again_at = transcript
            .typed
            .get(transcript.past)
            .map(|typed| typed.time);
        let mut pauses = |timeline: &mut Timeline<'_>| {
            transcript.collect(timeline);
            transcript.is_flooded(timeline) || clock() > deadline
        };
        match new {
            Some((kind, way)) => debugger.go(kind, way, &mut pauses),
            None => debugger.resume(&mut pauses),
        }
    }

    /// A text that differs from what was given here before gives the run another future.
    fn give(
        &mut self,
        debugger: &mut Debugger<'_>,
        text: Option<String>,
        advance: &str,
    ) -> Result<(), Refusal> {
        let transcript = &mut self.transcript;
        if transcript.typed_bytes() + text.as_ref().map_or(0, String::len) > MOST_INPUT {
            return Err(too_much_input());
        }
        let typed = Typed {
            time: debugger.timeline.time(),
            written: debugger.timeline.written()[0],
            text,
        };
        match transcript.typed.get(transcript.past) {
            Some(earlier) if earlier.text == typed.text => {}
            Some(_) => {
                self.catches_up_to = typed.time;
                transcript.forget_future();
                transcript.typed.push(typed);
                debugger.start_over(limits(MOST_STEPS, self.clock));
                debugger.timeline.feed(advance.as_bytes());
                for typed in &transcript.typed {
                    feed(&mut debugger.timeline, typed);
                }
            }
            None => {
                feed(&mut debugger.timeline, &typed);
                transcript.typed.push(typed);
            }
        }
        transcript.past += 1;
        Ok(())
    }
}

fn feed(timeline: &mut Timeline<'_>, typed: &Typed) {
    match &typed.text {
        Some(text) => timeline.feed(text.as_bytes()),
        None => timeline.close_input(),
    }
}

impl From<Stride> for Move {
    fn from(stride: Stride) -> Self {
        match stride {
            Stride::Instruction => Self::Instruction,
            Stride::Step => Self::Step,
            Stride::Over => Self::Over,
            Stride::Out => Self::Out,
            Stride::Continue => Self::Continue,
        }
    }
}
