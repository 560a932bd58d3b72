//! Which line each instruction belongs to, and where a debugger should stop in it.

use std::collections::HashMap;

use plc_frontend::Source;

use crate::program::Program;

pub struct Lines {
    /// From 1; 0 for the run-time library.
    numbers: Vec<u32>,
    starts: Vec<bool>,
}

impl Lines {
    pub fn of(program: &Program, source: &Source) -> Self {
        let count = program.executable.instruction_count();
        let numbers: Vec<_> = (0..count)
            .map(|pc| {
                program
                    .span(pc)
                    .map_or(0, |span| source.line_number(span.start) as u32)
            })
            .collect();
        let mut starts = vec![false; count];
        let mut last = 0;
        let mut sizes = HashMap::<u32, usize>::new();
        for &line in numbers.iter() {
            *sizes.entry(line).or_default() += 1;
        }
        for (pc, &line) in numbers.iter().enumerate().filter(|&(_, &line)| line != 0) {
            // A jump that closes a loop or an arm is no statement, but one that is all of its line is.
            let jump = program.executable.jump(pc);
            let is_glue = program.debug.is_some()
                && jump.is_some_and(|(_, always)| always)
                && sizes[&line] > 1;
            starts[pc] |= !is_glue && std::mem::replace(&mut last, line) != line;
            if let Some((target, _)) =
                jump.filter(|&(target, _)| target <= pc && numbers[target] != 0)
            {
                starts[target] = true;
            }
        }
        Self { numbers, starts }
    }

    pub fn number(&self, instruction: usize) -> Option<usize> {
        self.numbers
            .get(instruction)
            .map(|&line| line as usize)
            .filter(|&line| line != 0)
    }

    pub(crate) fn starts(&self, instruction: usize) -> bool {
        self.starts.get(instruction) == Some(&true)
    }

    /// The first line from this one on that has code, and where that begins: once for each copy of it.
    pub(crate) fn entries(&self, program: &Program, line: usize) -> Option<(usize, Vec<usize>)> {
        let starts = || (0..self.numbers.len()).filter(|&pc| self.starts[pc]);
        let first = starts()
            .filter(|&pc| self.numbers[pc] as usize >= line)
            .min_by_key(|&pc| self.numbers[pc])?;
        Some((
            self.numbers[first] as usize,
            starts()
                .filter(|&pc| program.span(pc) == program.span(first))
                .collect(),
        ))
    }
}
