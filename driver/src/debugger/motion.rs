//! Moves through a run, by lines or by instructions.
//!
//! Forwards, it steps until there is a reason to stop. Backwards, it replays the stretch since the last
//! checkpoint, notes the last such reason, and goes there; if there is none, it tries the stretch before.

use plc_vm::{Limits, Machine, Progress, Timeline};

use super::Debugger;

/// How many steps are taken between two questions whether to go on.
const SLICE: u64 = 1 << 14;
/// How many steps are spent on getting to the end of a word.
const LONGEST_WORD: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Instruction,
    /// To the start of any line or word, of one that is not in a deeper call, and to the caller.
    Step,
    Over,
    Out,
    /// To a breakpoint or a watchpoint. These stop the other moves too.
    Continue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Forwards,
    Backwards,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Arrived,
    Breakpoint(usize),
    /// At a breakpoint whose condition has no value, and why.
    BadCondition(usize, String),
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

/// A move that is under way.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    kind: Move,
    way: Way,
    depth: usize,
    /// Up to this time the run is only catching up, and nothing stops it.
    catches_up_to: u64,
}

/// Asked now and then whether to give up for the time being.
type Pauses<'p, 'a> = &'p mut dyn FnMut(&mut Timeline<'a>) -> bool;

impl<'a> Debugger<'a> {
    pub fn go(&mut self, kind: Move, way: Way, pauses: Pauses<'_, 'a>) -> Stop {
        let was_fresh = std::mem::take(&mut self.is_fresh);
        if was_fresh
            && (kind, way) == (Move::Continue, Way::Forwards)
            && let Some(stop) = self.breakpoint_here()
        {
            return stop;
        }
        self.goal = Some(Goal {
            kind,
            way,
            // Inside the library, the call that counts is the one that the source shows.
            depth: self.machine().depth() - self.innermost_call(),
            catches_up_to: 0,
        });
        self.changed_watch();
        self.resume(pauses)
    }

    pub fn resume(&mut self, pauses: Pauses<'_, 'a>) -> Stop {
        let Some(goal) = self.goal else {
            return Stop::Arrived;
        };
        let stop = match goal.way {
            Way::Forwards => self.forwards(goal, pauses),
            Way::Backwards => self.backwards(goal, pauses),
        };
        if !matches!(stop, Stop::NeedsInput | Stop::Paused) {
            self.goal = None;
        }
        stop
    }

    /// Goes to a time that the run has been at, or to the end of the word that was under way then.
    pub fn travel(&mut self, time: u64) {
        self.timeline.travel(time);
        self.finish_word();
        self.is_fresh = false;
    }

    pub fn rewind(&mut self) {
        self.travel(0);
        self.is_fresh = true;
    }

    /// Starts a new timeline with no input, so that the run can take another course from now on.
    /// [`Self::resume`] then catches up with the present, and goes on with the move.
    pub fn start_over(&mut self, limits: Limits) {
        if let Some(goal) = &mut self.goal {
            goal.catches_up_to = self.timeline.time();
        }
        self.timeline = Timeline::new(Machine::new(&self.program.executable, limits));
    }

    pub(super) fn finish_word(&mut self) {
        if !self.steps_by_words() {
            return;
        }
        for _ in 0..LONGEST_WORD {
            let is_between_words = self.lines.starts_step(self.machine().position(), None);
            if is_between_words || self.timeline.step() != Progress::Stepped {
                break;
            }
        }
    }

    fn forwards(&mut self, goal: Goal, pauses: Pauses<'_, 'a>) -> Stop {
        loop {
            if self.asks_again_at == Some(self.timeline.time()) {
                return Stop::NeedsInput;
            }
            match self.timeline.step() {
                Progress::Ended => return self.changed_watch().unwrap_or(Stop::End),
                Progress::NeedsInput => return Stop::NeedsInput,
                Progress::Stepped => {}
            }
            let time = self.timeline.time();
            if time > goal.catches_up_to {
                let watched = self.is_at_step().then(|| self.changed_watch()).flatten();
                if let Some(stop) = watched.or_else(|| self.reason_to_stop(goal)) {
                    return stop;
                }
            }
            let may_pause = time.is_multiple_of(SLICE) || self.timeline.has_much_output();
            if may_pause && pauses(&mut self.timeline) {
                return Stop::Paused;
            }
        }
    }

    fn backwards(&mut self, goal: Goal, pauses: Pauses<'_, 'a>) -> Stop {
        let mut end = self.timeline.time();
        while end > 0 {
            let start = match goal.kind {
                Move::Instruction => end - 1,
                _ => self.timeline.checkpoint_before(end),
            };
            if let Some((time, stop)) = self.last_stop_between(start, end, goal) {
                self.timeline.travel(time);
                return stop;
            }
            self.timeline.travel(start);
            if start > 0 && pauses(&mut self.timeline) {
                return Stop::Paused;
            }
            end = start;
        }
        self.finish_word();
        Stop::Start
    }

    /// With its time. That of a watchpoint is the start of the line that made the change.
    fn last_stop_between(&mut self, start: u64, end: u64, goal: Goal) -> Option<(u64, Stop)> {
        self.timeline.travel(start);
        self.changed_watch();
        let mut last = None;
        let mut line_start = start;
        while self.timeline.time() < end {
            if let Some(stop) = self.reason_to_stop(goal) {
                last = Some((self.timeline.time(), stop));
            }
            self.timeline.step();
            if self.timeline.time() == end || self.is_at_step() {
                if let Some(stop) = self.changed_watch() {
                    last = Some((line_start, stop));
                }
                line_start = self.timeline.time();
            }
        }
        last
    }

    pub(super) fn is_at_step(&self) -> bool {
        self.lines
            .starts_step(self.machine().position(), self.timeline.previous())
    }

    fn reason_to_stop(&self, goal: Goal) -> Option<Stop> {
        let is_at_step = self.is_at_step();
        if is_at_step && let Some(stop) = self.breakpoint_here() {
            return Some(stop);
        }
        let depth = self.machine().depth();
        let has_arrived = match goal.kind {
            Move::Instruction => true,
            Move::Step => is_at_step,
            Move::Over => is_at_step && depth <= goal.depth,
            Move::Out if self.steps_by_words() => is_at_step && depth < goal.depth,
            Move::Out => {
                depth < goal.depth && self.lines.number(self.machine().position()).is_some()
            }
            Move::Continue => false,
        };
        has_arrived.then_some(Stop::Arrived)
    }
}
