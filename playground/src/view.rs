//! The state of a run, as the page draws it. Whatever is cut short says by how much.

use plc_driver::{Debugger, Frame, SourceStack, Stop, Value};
use plc_frontend::{Format, render};
use serde::Serialize;

use crate::console::{Part, Transcript};
use crate::stages::Range;

const SHOWN_CELLS: usize = 200;
const SHOWN_CALLS: usize = 50;
const SHOWN_OBJECTS: usize = 50;
/// In bytes of each stream: once the run has stopped, and while it goes on.
const SHOWN_OUTPUT: usize = 256 << 10;
const SHOWN_RUNNING_OUTPUT: usize = 4 << 10;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    state: State,
    time: u64,
    furthest: u64,
    /// These two are none in a run that steps by words, whose code only the debugger runs.
    steps: Option<u64>,
    instruction: Option<usize>,
    word: Option<Range>,
    line: Option<usize>,
    error: Option<String>,
    console: Vec<Part>,
    /// At a read that has been answered before, that answer.
    earlier_input: Option<String>,
    moved: Vec<Moved>,
    /// None while it runs.
    memory: Option<Memory>,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Running,
    Reading,
    Paused,
    Flooded,
    Ended,
}

/// A breakpoint on a line with no code, and the next line that has some.
#[derive(Serialize)]
pub(crate) struct Moved {
    pub(crate) from: usize,
    pub(crate) to: Option<usize>,
}

#[derive(Serialize)]
struct Memory {
    calls: Excerpt<Call>,
    globals: Vec<(String, String)>,
    stacks: Stacks,
    heap: Excerpt<Object>,
}

#[derive(Serialize)]
struct Excerpt<T> {
    shown: Vec<T>,
    hidden: usize,
}

#[derive(Serialize)]
struct Call {
    name: String,
    line: Option<usize>,
    variables: Vec<(String, String)>,
}

/// The top of each is last.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Stacks {
    /// `fps` has that of each call, the innermost first.
    Machine {
        cells: Excerpt<Cell>,
        sp: usize,
        fps: Vec<usize>,
    },
    Source {
        stacks: Vec<(&'static str, Excerpt<String>)>,
    },
    /// A word is under way.
    Changing,
}

#[derive(Serialize)]
struct Cell {
    index: usize,
    name: String,
    value: String,
}

#[derive(Serialize)]
struct Object {
    name: String,
    cells: Excerpt<String>,
}

impl View {
    pub(crate) fn of(
        debugger: &mut Debugger<'_>,
        stop: &Stop,
        transcript: &mut Transcript,
        moved: Vec<Moved>,
    ) -> Self {
        transcript.collect(&mut debugger.timeline);
        let state = match stop {
            _ if debugger.timeline.ending().is_some() => State::Ended,
            Stop::Paused if transcript.is_flooded(&debugger.timeline) => State::Flooded,
            Stop::Paused => State::Running,
            Stop::NeedsInput => State::Reading,
            _ => State::Paused,
        };
        let is_running = state == State::Running;
        let shown = if is_running {
            SHOWN_RUNNING_OUTPUT
        } else {
            SHOWN_OUTPUT
        };
        let console = transcript.parts(&mut debugger.timeline, shown);

        let counts_steps = !debugger.steps_by_words();
        let machine = debugger.machine();
        let earlier = transcript
            .typed
            .get(transcript.past)
            .filter(|_| state == State::Reading);
        let failure = debugger.failure();
        Self {
            state,
            time: debugger.timeline.time(),
            furthest: debugger.timeline.furthest(),
            steps: counts_steps.then(|| machine.statistics().steps),
            instruction: counts_steps.then(|| machine.position()),
            word: debugger.word().map(|word| Range::of(word, debugger.source)),
            line: debugger.line(debugger.innermost_call()),
            error: failure
                .map(|error| render(&error, debugger.source, Format::Human { color: false })),
            console,
            earlier_input: earlier.and_then(|typed| typed.text.clone()),
            moved,
            memory: (!is_running).then(|| memory(debugger)),
        }
    }
}

fn memory(debugger: &Debugger<'_>) -> Memory {
    let call = |frame: Frame<'_>| Call {
        name: frame.routine.to_owned(),
        line: debugger.line(frame.call),
        variables: spelt(debugger, debugger.locals(frame.call)),
    };
    let object = |object: plc_vm::Object| Object {
        name: object.name,
        cells: Excerpt {
            shown: object.cells,
            hidden: object.hidden,
        },
    };
    // The blocks of a run that steps by words hold its stacks, which have their own pane.
    let (objects, hidden) = if debugger.steps_by_words() {
        Default::default()
    } else {
        debugger.machine().heap(SHOWN_OBJECTS)
    };
    Memory {
        calls: Excerpt {
            shown: debugger.frames().take(SHOWN_CALLS).map(call).collect(),
            hidden: debugger.frame_count().saturating_sub(SHOWN_CALLS),
        },
        globals: spelt(debugger, debugger.globals()),
        stacks: stacks(debugger),
        heap: Excerpt {
            shown: objects.into_iter().map(object).collect(),
            hidden,
        },
    }
}

fn spelt(debugger: &Debugger<'_>, variables: Vec<(&str, Value<'_>)>) -> Vec<(String, String)> {
    let spell = |(name, value): (&str, Value<'_>)| (name.to_owned(), debugger.show(&value));
    variables.into_iter().map(spell).collect()
}

fn stacks(debugger: &Debugger<'_>) -> Stacks {
    let top = |SourceStack { name, mut values }| {
        let hidden = values.len().saturating_sub(SHOWN_CELLS);
        (
            name,
            Excerpt {
                shown: values.split_off(hidden),
                hidden,
            },
        )
    };
    match debugger.source_stacks() {
        Some(stacks) => Stacks::Source {
            stacks: stacks.into_iter().map(top).collect(),
        },
        None if debugger.steps_by_words() => Stacks::Changing,
        None => machine_stack(debugger.machine()),
    }
}

fn machine_stack(machine: &plc_vm::Machine<'_>) -> Stacks {
    let cells = machine.stack_cells(SHOWN_CELLS);
    let hidden = cells.first().map_or(0, |lowest| lowest.index);
    let cell = |plc_vm::StackCell { index, name, value }| Cell { index, name, value };
    Stacks::Machine {
        cells: Excerpt {
            shown: cells.into_iter().map(cell).collect(),
            hidden,
        },
        sp: machine.stack_pointer(),
        fps: machine
            .calls()
            .take(SHOWN_CELLS)
            .map(|(_, fp)| fp)
            .collect(),
    }
}
