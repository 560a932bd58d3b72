//! Which line each instruction belongs to, and where a debugger should stop in it.

use std::collections::{HashMap, HashSet};

use plc_frontend::Source;

use crate::program::Program;

pub struct Lines {
    /// From 1, and counted on through the program's files; 0 for the run-time library.
    numbers: Vec<u32>,
    starts: Vec<Start>,
}

/// What begins at an instruction.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Nothing,
    Line,
    /// In a program that is stepped by words, one that is not the first of its line.
    Word,
    /// A loop in the middle of a line. Falling into it starts no step, but each further round does.
    Round,
}

impl Lines {
    pub fn of(program: &Program, source: &Source) -> Self {
        let count = program.executable.instruction_count();
        let number = |pc| {
            program
                .span(pc)
                .map_or(0, |span| source.program_line_at(span.start) as u32)
        };
        let mut lines = Self {
            numbers: (0..count).map(number).collect(),
            starts: vec![Start::Nothing; count],
        };
        match &program.debug {
            Some(debug) if debug.has_marks() => lines.find_words(|pc| debug.word_at(pc).is_some()),
            _ => {
                lines.find_lines(program);
                lines.find_rounds(program);
            }
        }
        lines
    }

    fn find_words(&mut self, starts_word: impl Fn(usize) -> bool) {
        let mut last_line = 0;
        for pc in (0..self.numbers.len()).filter(|&pc| starts_word(pc)) {
            let is_new_line = self.numbers[pc] != last_line;
            self.starts[pc] = if is_new_line {
                Start::Line
            } else {
                Start::Word
            };
            last_line = self.numbers[pc];
        }
    }

    fn find_lines(&mut self, program: &Program) {
        let mut sizes = HashMap::<u32, usize>::new();
        for &line in &self.numbers {
            *sizes.entry(line).or_default() += 1;
        }
        let mut last_line = 0;
        for (pc, &line) in self.numbers.iter().enumerate() {
            // A jump that closes a loop or an arm is no statement, but one that is all of its line is.
            let always_jumps = program
                .executable
                .jump(pc)
                .is_some_and(|(_, always)| always);
            let is_glue = program.debug.is_some() && always_jumps && sizes[&line] > 1;
            if line != 0 && line != last_line && !is_glue {
                self.starts[pc] = Start::Line;
                last_line = line;
            }
        }
    }

    fn find_rounds(&mut self, program: &Program) {
        // For each line, the latest instruction so far at which it starts.
        let mut latest_starts = HashMap::<u32, usize>::new();
        for pc in 0..self.numbers.len() {
            if self.starts[pc] == Start::Line {
                latest_starts.insert(self.numbers[pc], pc);
            }
            let Some((head, _)) = program.executable.jump(pc).filter(|&(head, _)| head <= pc)
            else {
                continue;
            };
            // A round that starts the head's line anyway needs no second stop there.
            if latest_starts
                .get(&self.numbers[head])
                .is_some_and(|&start| start < head)
            {
                self.starts[head] = Start::Round;
            }
        }
    }

    pub fn number(&self, instruction: usize) -> Option<usize> {
        self.numbers
            .get(instruction)
            .map(|&line| line as usize)
            .filter(|&line| line != 0)
    }

    /// Whether a step of the source starts at an instruction, when the run comes there from `previous`.
    pub(crate) fn starts_step(&self, instruction: usize, previous: Option<usize>) -> bool {
        match self.starts.get(instruction) {
            Some(Start::Line | Start::Word) => true,
            Some(Start::Round) => {
                previous.is_some_and(|jump| jump >= instruction && self.numbers[jump] != 0)
            }
            Some(Start::Nothing) | None => false,
        }
    }

    /// The first line from this one on that has code, and where that begins: once for each copy of it,
    /// and at the head of each loop within it.
    pub(crate) fn entries(&self, program: &Program, wanted: usize) -> Option<(usize, Vec<usize>)> {
        let starts = || (0..self.numbers.len()).filter(|&pc| self.starts[pc] != Start::Nothing);
        let first = starts()
            .filter(|&pc| self.numbers[pc] as usize >= wanted)
            .min_by_key(|&pc| self.numbers[pc])?;
        let line = self.numbers[first];
        let by_words = program
            .debug
            .as_ref()
            .is_some_and(|debug| debug.has_marks());
        let jumps =
            (0..self.numbers.len()).filter_map(|pc| Some((pc, program.executable.jump(pc)?.0)));
        let heads: HashSet<_> = jumps
            .filter(|(pc, head)| head <= pc)
            .map(|(_, head)| head)
            .collect();
        let is_entry = |&pc: &usize| match self.starts[pc] {
            Start::Line => by_words || program.span(pc) == program.span(first),
            Start::Word => heads.contains(&pc),
            Start::Round => true,
            Start::Nothing => false,
        };
        let own = starts().filter(|&pc| self.numbers[pc] == line);
        Some((line as usize, own.filter(is_entry).collect()))
    }
}
