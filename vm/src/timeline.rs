//! A run that can go back as well as forward, by replaying from checkpoints.
//!
//! It keeps the input that it was given, so a replay asks for none, and gives each byte of output once.

use crate::cells::Cells;
use crate::machine::{Machine, Pause};

/// When there are more checkpoints, or they take more bytes, every other one goes.
const MOST_CHECKPOINTS: usize = 256;
const MOST_BYTES: usize = 192 << 20;
const FIRST_INTERVAL: u64 = 20_000;
const MUCH_OUTPUT: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Stepped,
    NeedsInput,
    Ended,
}

pub struct Timeline<'a> {
    machine: Machine<'a>,
    counts: Counts,
    checkpoints: Vec<Checkpoint<'a>>,
    interval: u64,
    input: Vec<u8>,
    is_input_closed: bool,
    furthest: Counts,
    /// Standard output and standard error, where they have gone further than ever before.
    fresh: [Vec<u8>; 2],
}

/// How far a run has got.
#[derive(Clone, Copy, Default)]
struct Counts {
    /// The steps taken, and one more once it has ended by running off its code.
    time: u64,
    previous: Option<usize>,
    fed: usize,
    written: [usize; 2],
}

struct Checkpoint<'a> {
    /// It has no cells.
    machine: Machine<'a>,
    stack: Vec<u64>,
    heap: Vec<u64>,
    counts: Counts,
}

impl<'a> Timeline<'a> {
    pub fn new(mut machine: Machine<'a>) -> Self {
        machine.output.line_buffered = true;
        machine.limits.host.keep_journal();
        let (counts, checkpoints, input, fresh) = Default::default();
        let mut timeline = Self {
            machine,
            counts,
            checkpoints,
            interval: FIRST_INTERVAL,
            input,
            is_input_closed: false,
            furthest: counts,
            fresh,
        };
        timeline.save();
        timeline
    }

    pub fn machine(&self) -> &Machine<'a> {
        &self.machine
    }

    pub fn time(&self) -> u64 {
        self.counts.time
    }

    /// The latest time that it has been at.
    pub fn furthest(&self) -> u64 {
        self.furthest.time
    }

    /// How many bytes have gone to standard output and to standard error by now.
    pub fn written(&mut self) -> [usize; 2] {
        self.collect_output();
        self.counts.written
    }

    /// Whether so much output waits that it should be taken before the run goes on.
    pub fn has_much_output(&self) -> bool {
        self.fresh.iter().any(|bytes| bytes.len() > MUCH_OUTPUT)
    }

    /// The instruction of the last step.
    pub fn previous(&self) -> Option<usize> {
        self.counts.previous
    }

    pub fn ending(&self) -> Option<&Pause> {
        self.machine.ended.as_ref()
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.input.extend_from_slice(bytes);
    }

    pub fn close_input(&mut self) {
        self.is_input_closed = true;
    }

    /// What has gone to standard output and to standard error for the first time.
    pub fn take_output(&mut self) -> [Vec<u8>; 2] {
        self.collect_output();
        std::mem::take(&mut self.fresh)
    }

    pub fn step(&mut self) -> Progress {
        if self.machine.ended.is_some() {
            return Progress::Ended;
        }
        let instruction = self.machine.position();
        loop {
            match self.machine.step() {
                Ok(()) => break,
                Err(Pause::NeedsInput) if self.counts.fed < self.input.len() => self
                    .machine
                    .feed(&self.input[std::mem::replace(&mut self.counts.fed, self.input.len())..]),
                Err(Pause::NeedsInput) if self.is_input_closed => self.machine.close_input(),
                Err(Pause::NeedsInput) => return Progress::NeedsInput,
                Err(_) => break self.collect_output(),
            }
        }
        self.counts.time += 1;
        self.counts.previous = Some(instruction);
        if self.counts.time > self.furthest.time {
            self.furthest.time = self.counts.time;
            if self
                .checkpoints
                .last()
                .is_some_and(|last| self.counts.time - last.counts.time >= self.interval)
            {
                self.save();
            }
        }
        if self.machine.ended.is_some() {
            Progress::Ended
        } else {
            Progress::Stepped
        }
    }

    /// Goes to a time that it has been at, or as near to it as it has been.
    pub fn travel(&mut self, time: u64) {
        let time = time.min(self.furthest.time);
        let now = self.counts.time;
        let checkpoint = self
            .checkpoints
            .partition_point(|checkpoint| checkpoint.counts.time <= time)
            - 1;
        if time < now || now < self.checkpoints[checkpoint].counts.time {
            self.restore(checkpoint);
        }
        while self.counts.time < time && self.step() == Progress::Stepped {}
    }

    /// The latest time before this one that needs no replay.
    pub fn checkpoint_before(&self, time: u64) -> u64 {
        self.checkpoints[self
            .checkpoints
            .partition_point(|checkpoint| checkpoint.counts.time < time)
            .saturating_sub(1)]
        .counts
        .time
    }

    fn collect_output(&mut self) {
        let (standard, error) = self.machine.take_output();
        for (stream, bytes) in [standard, error].into_iter().enumerate() {
            let seen = self.furthest.written[stream] - self.counts.written[stream];
            self.fresh[stream].extend(bytes.iter().skip(seen));
            self.counts.written[stream] += bytes.len();
            self.furthest.written[stream] =
                self.furthest.written[stream].max(self.counts.written[stream]);
        }
    }

    fn save(&mut self) {
        self.collect_output();
        let cells = std::mem::take(&mut self.machine.cells);
        let stack = cells.all[..cells.stack_end].to_vec();
        let heap = cells.all[cells.heap_start..].to_vec();
        self.checkpoints.push(Checkpoint {
            machine: self.machine.clone(),
            stack,
            heap,
            counts: self.counts,
        });
        self.machine.cells = cells;
        let bytes: usize = self
            .checkpoints
            .iter()
            .map(|checkpoint| checkpoint.machine.budget.used())
            .sum();
        if self.checkpoints.len() > MOST_CHECKPOINTS
            || (bytes > MOST_BYTES && self.checkpoints.len() > 2)
        {
            let mut index = 0;
            let last = self.checkpoints.len();
            self.checkpoints.retain(|_| {
                index += 1;
                index % 2 == 1 || index == last
            });
            self.interval *= 2;
        }
    }

    fn restore(&mut self, index: usize) {
        self.collect_output();
        let Checkpoint {
            machine,
            stack,
            heap,
            counts,
        } = &self.checkpoints[index];
        let Cells {
            mut all,
            stack_end,
            heap_start: old_start,
        } = std::mem::take(&mut self.machine.cells);
        let heap_start = all.len() - heap.len();
        // The cells between the stack and the heap must be zero.
        all[stack.len().min(stack_end)..stack_end].fill(0);
        all[old_start.min(heap_start)..heap_start].fill(0);
        all[..stack.len()].copy_from_slice(stack);
        all[heap_start..].copy_from_slice(heap);
        self.machine = machine.clone();
        self.counts = *counts;
        self.machine.cells = Cells {
            all,
            stack_end: stack.len(),
            heap_start,
        };
    }
}
