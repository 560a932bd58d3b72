//! Moves through a run, forwards and backwards, by lines or by instructions, and stops where it is told to.
//! The command line and the playground both stand on this.

use std::collections::BTreeMap;

use plc_backend::Variable;
use plc_frontend::{Diagnostic, Source};
use plc_vm::{Limits, Location, Machine, Pause, Progress, Timeline};

use crate::{Lines, Program};

/// How many steps are taken between two questions whether to go on.
const SLICE: u64 = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Instruction,
    /// To the start of any line, of one that is not in a deeper call, and to the caller.
    Line,
    Over,
    Out,
    /// To a breakpoint or a watchpoint. These stop the other moves too.
    Continue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Arrived,
    Breakpoint(usize),
    Watchpoint {
        number: usize,
        old: String,
        new: String,
    },
    Start,
    End,
    /// After these two, [`Debugger::resume`] goes on with the move.
    NeedsInput,
    Paused,
}

enum Point {
    Break(Vec<usize>),
    /// With the value that was last seen.
    Watch(Watched, String),
}

#[derive(Clone, Copy)]
enum Watched {
    Variable(Variable),
    Cell(Location),
}

/// A move that is under way.
#[derive(Clone, Copy)]
struct Goal {
    kind: Move,
    depth: usize,
    is_backward: bool,
}

pub struct Debugger<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    pub lines: Lines,
    pub timeline: Timeline<'a>,
    /// By number, with what each is called.
    points: BTreeMap<usize, (String, Point)>,
    last_number: usize,
    goal: Option<Goal>,
}

impl<'a> Debugger<'a> {
    pub fn new(program: &'a Program, source: &'a Source, limits: Limits) -> Self {
        let timeline = Timeline::new(Machine::new(&program.executable, limits));
        Self {
            program,
            source,
            lines: Lines::of(program, source),
            timeline,
            points: BTreeMap::new(),
            last_number: 0,
            goal: None,
        }
    }

    pub fn machine(&self) -> &Machine<'a> {
        self.timeline.machine()
    }

    /// The line that the call of that number is at, the innermost being 0.
    pub fn line(&self, call: usize) -> Option<usize> {
        let machine = self.machine();
        // The code that sets the program up belongs to no line, so the first line stands for it.
        let is_in_main = call == 0 && machine.depth() == 0 && self.timeline.ending().is_none();
        let end = if is_in_main {
            self.program.executable.instruction_count()
        } else {
            machine.position()
        };
        let ahead = machine.position()..end;
        machine
            .path()
            .skip(call)
            .chain(ahead)
            .find_map(|instruction| self.lines.number(instruction))
    }

    /// The error that has ended the run.
    pub fn failure(&self) -> Option<Diagnostic> {
        if let Some(Pause::Failed(fault)) = self.timeline.ending() {
            Some(self.program.diagnose(fault, self.source))
        } else {
            None
        }
    }

    fn add(&mut self, name: String, point: Point) -> usize {
        self.last_number += 1;
        self.points.insert(self.last_number, (name, point));
        self.last_number
    }

    /// Gives its number, and the line that it has come to rest on.
    pub fn break_at(&mut self, line: usize) -> Option<(usize, usize)> {
        let (line, entries) = self.lines.entries(self.program, line)?;
        Some((
            self.add(format!("breakpoint at line {line}"), Point::Break(entries)),
            line,
        ))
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

    pub fn watch(&mut self, expression: &str, call: usize) -> Result<usize, String> {
        let watched = self.find(expression, call)?;
        Ok(self.add(
            format!("watchpoint on {expression}"),
            Point::Watch(watched, self.show(watched)),
        ))
    }

    pub fn points(&self) -> impl Iterator<Item = (usize, &str)> {
        self.points
            .iter()
            .map(|(&number, (name, _))| (number, name.as_str()))
    }

    /// With no number, all of them. Says whether there was any.
    pub fn delete(&mut self, number: Option<usize>) -> bool {
        self.points
            .extract_if(.., |&own, _| number.is_none_or(|number| number == own))
            .count()
            > 0
    }

    /// The names and the values of a call's variables, and of the globals.
    pub fn variables(&self, call: usize) -> [Vec<(&str, String)>; 2] {
        let Some(debug) = &self.program.debug else {
            return Default::default();
        };
        let show = |(name, variable)| (name, debug.show(self.machine(), variable));
        debug
            .variables(self.machine(), call)
            .map(|all| all.into_iter().map(show).collect())
    }

    pub fn print(&self, expression: &str, call: usize) -> Result<String, String> {
        self.find(expression, call).map(|found| self.show(found))
    }

    fn show(&self, watched: Watched) -> String {
        match (watched, &self.program.debug) {
            (Watched::Variable(variable), Some(debug)) => debug.show(self.machine(), variable),
            (Watched::Variable(Variable { location, .. }) | Watched::Cell(location), _) => {
                self.machine().show_cell(location)
            }
        }
    }

    /// A name with indexes, fields and `^`; or a cell, as `gp[3]` or `fp[-1]`.
    fn find(&self, expression: &str, call: usize) -> Result<Watched, String> {
        let machine = self.machine();
        let mut parts = expression
            .split_inclusive(['[', ']', ',', '.', '^'])
            .map(|part| part.trim_matches([' ', '\t']));
        let first = parts.next().unwrap_or_default();
        let (name, mut sign) = split_sign(first);
        let named = self.program.debug.as_ref().and_then(|debug| {
            let all = debug.variables(machine, call).concat();
            let exact = all
                .iter()
                .find(|own| own.0 == expression)
                .map(|own| (own.1, true));
            let by = |same: fn(&str, &str) -> bool| {
                all.iter()
                    .find(|own| same(own.0, name))
                    .map(|own| (own.1, false))
            };
            Some((
                debug,
                exact
                    .or_else(|| by(str::eq))
                    .or_else(|| by(str::eq_ignore_ascii_case))?,
            ))
        });
        let index = |text: &str| match text.parse::<i64>() {
            Ok(index) => Ok(index),
            Err(_) => self
                .print(text, call)?
                .parse()
                .map_err(|_| format!("`{text}` is not an integer")),
        };
        let Some((debug, (mut variable, is_whole))) = named else {
            let base = match name {
                "gp" => 0,
                "fp" => machine.calls().nth(call).unwrap_or_default().1 as i64,
                _ => {
                    return Err(format!(
                        "there is no variable `{name}` here; a cell is `gp[N]` or `fp[N]`"
                    ));
                }
            };
            return Ok(Watched::Cell(machine.location(base.saturating_add(index(
                split_sign(parts.next().unwrap_or_default()).0,
            )?))));
        };
        for part in parts.chain([""]) {
            if is_whole {
                break;
            }
            let (text, next) = split_sign(part);
            variable = match std::mem::replace(&mut sign, next) {
                Some('[' | ',') => debug
                    .element(machine, variable, index(text)?)
                    .ok_or(format!("there is no element {text}"))?,
                Some('.') => debug
                    .field(variable, text)
                    .ok_or(format!("there is no field `{text}`"))?,
                Some('^') => debug
                    .target(machine, variable)
                    .ok_or("that is no pointer, or it leads nowhere")?,
                _ if text.is_empty() => variable,
                _ => return Err(format!("`{text}` cannot stand there")),
            };
        }
        Ok(Watched::Variable(variable))
    }

    /// `pauses` is asked now and then whether to give up for the time being.
    pub fn go(
        &mut self,
        kind: Move,
        is_backward: bool,
        pauses: &mut dyn FnMut(&mut Timeline<'a>) -> bool,
    ) -> Stop {
        // Inside the library, the call that counts is the one that the source shows.
        let hidden = self
            .machine()
            .path()
            .take_while(|&instruction| self.lines.number(instruction).is_none())
            .count();
        self.goal = Some(Goal {
            kind,
            depth: self.machine().depth().saturating_sub(hidden),
            is_backward,
        });
        self.changed_watch();
        self.resume(pauses)
    }

    pub fn resume(&mut self, pauses: &mut dyn FnMut(&mut Timeline<'a>) -> bool) -> Stop {
        let Some(goal) = self.goal else {
            return Stop::Arrived;
        };
        let stop = if goal.is_backward {
            self.backward(goal, pauses)
        } else {
            self.forward(goal, pauses)
        };
        if !matches!(stop, Stop::NeedsInput | Stop::Paused) {
            self.goal = None;
        }
        stop
    }

    fn forward(&mut self, goal: Goal, pauses: &mut dyn FnMut(&mut Timeline<'a>) -> bool) -> Stop {
        loop {
            match self.timeline.step() {
                Progress::Ended => return self.changed_watch().unwrap_or(Stop::End),
                Progress::NeedsInput => return Stop::NeedsInput,
                Progress::Stepped => {}
            }
            let watched = if self.lines.starts(self.machine().position()) {
                self.changed_watch()
            } else {
                None
            };
            if let Some(stop) = watched.or_else(|| self.reason_to_stop(goal)) {
                return stop;
            }
            if self.timeline.time().is_multiple_of(SLICE) && pauses(&mut self.timeline) {
                return Stop::Paused;
            }
        }
    }

    /// Replays each stretch between two checkpoints, the latest first, until one has a place to stop.
    fn backward(&mut self, goal: Goal, pauses: &mut dyn FnMut(&mut Timeline<'a>) -> bool) -> Stop {
        let mut end = self.timeline.time();
        while end > 0 {
            let start = if goal.kind == Move::Instruction {
                end - 1
            } else {
                self.timeline.checkpoint_before(end)
            };
            self.timeline.travel(start);
            self.changed_watch();
            let mut found = None;
            let mut line_start = start;
            while self.timeline.time() < end {
                found = self
                    .reason_to_stop(goal)
                    .map(|stop| (self.timeline.time(), stop))
                    .or(found);
                self.timeline.step();
                if self.timeline.time() == end || self.lines.starts(self.machine().position()) {
                    let changed_by = std::mem::replace(&mut line_start, self.timeline.time());
                    found = self
                        .changed_watch()
                        .map(|stop| (changed_by, stop))
                        .or(found);
                }
            }
            self.timeline
                .travel(found.as_ref().map_or(start, |&(time, _)| time));
            match found {
                Some((_, stop)) => return stop,
                None if start > 0 && pauses(&mut self.timeline) => return Stop::Paused,
                None => end = start,
            }
        }
        Stop::Start
    }

    pub fn breakpoint_here(&self) -> Option<usize> {
        let is_here = |point: &Point| matches!(point, Point::Break(entries) if entries.contains(&self.machine().position()));
        self.points
            .iter()
            .find(|(_, (_, point))| is_here(point))
            .map(|(&number, _)| number)
    }

    fn reason_to_stop(&self, goal: Goal) -> Option<Stop> {
        let position = self.machine().position();
        let depth = self.machine().depth();
        let starts = self.lines.starts(position);
        if starts && let Some(number) = self.breakpoint_here() {
            return Some(Stop::Breakpoint(number));
        }
        let has_arrived = match goal.kind {
            Move::Instruction => true,
            Move::Line => starts,
            Move::Over => starts && depth <= goal.depth,
            Move::Out => depth < goal.depth && self.lines.number(position).is_some(),
            Move::Continue => false,
        };
        has_arrived.then_some(Stop::Arrived)
    }

    /// Looks at each watched value, and gives the first that is not as it was last seen.
    fn changed_watch(&mut self) -> Option<Stop> {
        let mut points = std::mem::take(&mut self.points);
        let mut stop = None;
        for (&number, (_, point)) in &mut points {
            if let Point::Watch(watched, seen) = point {
                let old = std::mem::replace(seen, self.show(*watched));
                stop = stop.or_else(|| {
                    (old != *seen).then(|| Stop::Watchpoint {
                        number,
                        old,
                        new: seen.clone(),
                    })
                });
            }
        }
        self.points = points;
        stop
    }
}

/// A part of an expression, and the sign that ends it.
fn split_sign(part: &str) -> (&str, Option<char>) {
    let text = part.strip_suffix(['[', ']', ',', '.', '^']);
    (
        text.unwrap_or(part).trim_end(),
        text.and(part.chars().next_back()),
    )
}
