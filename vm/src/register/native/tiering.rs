//! Decides when compiling pays, by keeping an account.
//!
//! The interpreter pauses at a loop after so many jumps. Each pause earns credit, and code is compiled when
//! the credit covers its cost. So compiling never takes much longer than interpreting has.
//!
//! A run that wants native code from the start gets an advance: enough to compile all its code once.
//! A refuted speculation throws a function away, and each label where native code starts again makes
//! another, so beyond that such a run pays like any other.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::register::Interpreter;
use crate::register::op::Target;

/// The time between two pauses in a tight loop.
const USUAL_PAUSE: Duration = Duration::from_micros(16);
/// In pauses: what starting Cranelift costs, what a function costs, and how many operations cost one more.
const COST_OF_START: usize = 50;
const COST_OF_FUNCTION: usize = 6;
const OPS_PER_PAUSE: usize = 2;
/// How many calls that native code has to hand to the interpreter take about as long as a pause.
const REFUSALS_PER_PAUSE: usize = 32;
const STINTS_PER_LOOK: usize = 4;
/// In operations. A small program can be compiled several times over before anyone notices.
const LEAST_ADVANCE: usize = 2000;

#[derive(Default)]
pub(super) struct Tiering {
    /// The jumps between pauses; none if everything is compiled at once.
    patience: Option<u32>,
    /// In pauses.
    credit: usize,
    /// The time that does not yet make a whole pause.
    uncounted: Duration,
    has_started_cranelift: bool,
    /// The operations that have been compiled on the advance.
    advanced: usize,
    /// The operations of each routine that has been compiled, by its number among the callees.
    routine_sizes: FxHashMap<usize, usize>,
    refusals: usize,
    /// How often the interpreter has been started.
    stints: usize,
    labels: FxHashMap<Target, Heat>,
}

/// What is known of a label at which the interpreter has paused.
#[derive(Default)]
struct Heat {
    visits: u32,
    /// The operations of its region, once they have been counted.
    size: Option<usize>,
    /// Whether it has been paid for with an inner loop.
    is_paid_for: bool,
}

impl Tiering {
    pub(super) fn new(patience: Option<u32>) -> Self {
        Self {
            patience,
            ..Self::default()
        }
    }

    /// A loop that keeps leaving the interpreter, as for input or output, would never use up its patience.
    pub(super) fn next_patience(&mut self) -> u32 {
        self.stints += 1;
        if self.stints.is_multiple_of(STINTS_PER_LOOK) {
            return 1;
        }
        self.patience.unwrap_or(Interpreter::PATIENCE)
    }

    /// Rounds of a long loop take many times as long as those of a short one, so time is what counts. A
    /// test that sets its own patience counts pauses, and so runs the same way each time.
    pub(super) fn earn(&mut self, interpreted: Duration, has_paused: bool) {
        if self.patience != Some(Interpreter::PATIENCE) {
            self.credit += usize::from(has_paused);
            return;
        }
        self.uncounted += interpreted;
        let pauses = self.uncounted.as_micros() / USUAL_PAUSE.as_micros();
        self.uncounted -= USUAL_PAUSE * pauses as u32;
        self.credit += pauses as usize;
    }

    /// Whether to compile without waiting, in a program of so many operations.
    pub(super) fn is_eager(&self, program_size: usize) -> bool {
        self.patience.is_none() && self.has_advance(program_size)
    }

    fn has_advance(&self, program_size: usize) -> bool {
        self.advanced < LEAST_ADVANCE.max(program_size)
    }

    /// Whether compiling from this label is worth its cost by now, which is then taken from the credit.
    pub(super) fn affords_entrance(&mut self, label: Target, size: impl FnOnce() -> usize) -> bool {
        let heat = self.labels.entry(label).or_default();
        heat.visits += 1;
        if std::mem::take(&mut heat.is_paid_for) {
            return true;
        }
        let start = if self.has_started_cranelift {
            0
        } else {
            COST_OF_START
        };
        if heat.visits < 2 || self.credit < start {
            return false;
        }
        let size = *heat.size.get_or_insert_with(size);
        self.spend(start + cost_of(size))
    }

    /// Whether a routine may be compiled now. Only the first time is free.
    pub(super) fn affords_routine(&mut self, index: usize, program_size: usize) -> bool {
        let Some(&size) = self.routine_sizes.get(&index) else {
            return true;
        };
        if self.has_advance(program_size) {
            self.advanced += size;
            return true;
        }
        self.refusals += 1;
        if self.refusals.is_multiple_of(REFUSALS_PER_PAUSE) {
            self.credit += 1;
        }
        self.spend(cost_of(size))
    }

    /// Says whether the credit has covered the cost.
    fn spend(&mut self, cost: usize) -> bool {
        let is_covered = self.credit >= cost;
        if is_covered {
            self.credit -= cost;
        }
        is_covered
    }

    pub(super) fn note_entrance(&mut self, size: usize) {
        self.has_started_cranelift = true;
        if self.patience.is_none() {
            self.advanced += size;
        }
    }

    pub(super) fn note_routine(&mut self, index: usize, size: usize) {
        self.routine_sizes.insert(index, size);
    }

    pub(super) fn note_paid_for(&mut self, label: Target) {
        self.labels.entry(label).or_default().is_paid_for = true;
    }

    /// For a label whose code has been thrown away, and which has to grow hot again.
    pub(super) fn cool(&mut self, label: Target) {
        self.labels.remove(&label);
    }
}

fn cost_of(size: usize) -> usize {
    COST_OF_FUNCTION + size / OPS_PER_PAUSE
}
