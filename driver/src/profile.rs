//! Runs that show each step, or count the steps of each line and routine.

use std::collections::BTreeMap;
use std::io::Write;

use plc_frontend::Source;
use plc_vm::{Console, Limits, Machine};

use crate::input::with_decoded_input;
use crate::{Finish, Lines, Program};

/// How many values of the stack a trace shows.
const SHOWN_VALUES: usize = 6;

/// The library's steps count for the line and the routine that called it.
#[derive(Default)]
pub struct Profile {
    pub lines: BTreeMap<usize, u64>,
    pub routines: BTreeMap<String, u64>,
}

impl Program {
    /// Each step is written to `trace`.
    pub fn run_watched(
        &self,
        source: &Source,
        limits: Limits,
        console: &mut Console<'_>,
        mut trace: Option<&mut dyn Write>,
    ) -> (Finish, Profile) {
        let mut machine = Machine::new(&self.executable, limits);
        let lines = Lines::of(self, source);
        let mut counts = vec![0u64; self.executable.instruction_count()];
        let (text, places) = self.executable.print();
        let watch = |machine: &Machine<'_>, instruction: usize| {
            let own = [instruction]
                .into_iter()
                .chain(machine.path())
                .find(|&pc| lines.number(pc).is_some())
                .unwrap_or(instruction);
            counts[own] += 1;
            if let Some(trace) = &mut trace {
                let (values, hidden) = machine.stack(SHOWN_VALUES);
                let stack: Vec<_> = (hidden > 0)
                    .then(|| "…".to_owned())
                    .into_iter()
                    .chain(values.iter().map(ToString::to_string))
                    .collect();
                let step = machine.statistics().steps;
                let line = lines
                    .number(own)
                    .map_or(0, |line| source.file_and_line(line).1);
                let _ = writeln!(
                    trace,
                    "{step:>7}  line {line:<4} {:<28} [{}]",
                    text[places[instruction]].trim_start(),
                    stack.join(", ")
                );
            }
        };
        let result = with_decoded_input(console, |console| machine.run_watched(console, watch));
        let mut profile = Profile::default();
        for (instruction, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            if let Some(line) = lines.number(instruction) {
                *profile.lines.entry(line).or_default() += count;
            }
            let routine = self.debug.as_ref().map_or_else(
                || self.routine(instruction),
                |debug| debug.written_routine(instruction),
            );
            *profile.routines.entry(routine.to_owned()).or_default() += count;
        }
        (self.finish(source, &machine, result), profile)
    }
}
