//! The state of a run, and the stepper, which advances it one instruction at a time.

use crate::assembly::{Executable, Loaded};
use crate::cells::Cells;
use crate::fault::{Caught, Cause, Fallible, Fault, Shown};
use crate::input::Input;
use crate::limits::{Budget, Limits};
use crate::number::has_decimal_comma;
use crate::output::Output;
use crate::{ewvm, typed};

/// How many values of the stack a fault shows.
const SHOWN_VALUES: usize = 6;

/// Why a machine stopped advancing.
#[derive(Clone, Debug, PartialEq)]
pub enum Pause {
    Finished,
    /// The next instruction reads: call [`Machine::feed`] or [`Machine::close_input`].
    NeedsInput,
    /// Output is due: call [`Machine::take_output`].
    HasOutput,
    Failed(Box<Fault>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub steps: u64,
    /// Those that ran as native code.
    pub native_steps: u64,
    /// The most steps from the start or from a read, up to and including the next read.
    pub longest_stretch: u64,
    /// Bytes of the memory limit in use.
    pub memory: usize,
}

/// How an instruction ends, other than by going on.
pub(crate) enum Halt {
    Stop,
    /// It has had no effect, and will run again.
    NeedsInput,
    /// It has left the stack as it found it.
    Fault(Box<Cause>),
}

impl From<Cause> for Halt {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self::Fault(Box::new(cause))
    }
}

impl From<Box<Cause>> for Halt {
    fn from(cause: Box<Cause>) -> Self {
        Self::Fault(cause)
    }
}

/// An open call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The call instruction.
    pub(crate) caller: u32,
    pub(crate) fp: u32,
    /// Where the interpreter goes on in register code; 0 if the stepper made the call.
    pub(crate) resume: u32,
}

/// A run in progress. It does no input or output itself: it pauses, and its owner does.
#[derive(Clone)]
pub struct Machine<'a> {
    pub(crate) executable: &'a Executable,
    pub(crate) limits: Limits,
    pub(crate) budget: Budget,
    pub(crate) cells: Cells,
    pub(crate) pc: usize,
    /// The first free cell of the stack.
    pub(crate) sp: usize,
    pub(crate) fp: usize,
    pub(crate) frames: Vec<Frame>,
    pub(crate) tagged: ewvm::Heap,
    pub(crate) typed: typed::Heap,
    pub(crate) input: Input,
    pub(crate) output: Output,
    pub(crate) steps: u64,
    pub(crate) native_steps: u64,
    last_read: u64,
    longest_stretch: u64,
    page: Option<Box<ewvm::PageWatch>>,
    decimal_comma: Option<(String, Vec<usize>)>,
    /// What the host's files have taken from the budget.
    pub(crate) host_memory: usize,
    pub(crate) caught: Caught,
    pub(crate) ended: Option<Pause>,
}

impl<'a> Machine<'a> {
    pub fn new(executable: &'a Executable, limits: Limits) -> Self {
        let (cells, memory) = Cells::reserve(limits.memory);
        let mut machine = Self {
            executable,
            budget: Budget::new(memory),
            page: limits
                .watch_page
                .map(|bytes| Box::new(ewvm::PageWatch::new(bytes))),
            limits,
            cells,
            pc: 0,
            sp: 0,
            fp: 0,
            frames: Vec::new(),
            tagged: ewvm::Heap::default(),
            typed: typed::Heap::default(),
            input: Input::default(),
            output: Output::default(),
            steps: 0,
            native_steps: 0,
            last_read: 0,
            longest_stretch: 0,

            decimal_comma: None,
            host_memory: 0,
            caught: Caught::default(),
            ended: None,
        };
        let started = match &executable.0 {
            Loaded::Ewvm(_) | Loaded::Vms(_) => machine.start_ewvm(),
            Loaded::Plc(program) => machine.start_typed(program),
        };
        if let Err(cause) = started {
            machine.fail(*cause);
        }
        machine
    }

    /// Executes one instruction. Once the run has ended, gives the same answer again.
    pub fn step(&mut self) -> Result<(), Pause> {
        if let Some(ended) = &self.ended {
            return Err(ended.clone());
        }
        if self.pc >= self.executable.instruction_count() {
            return Err(self.end(Pause::Finished));
        }
        if let Some(limit) = self.limits.steps.filter(|&limit| self.steps >= limit) {
            return Err(self.fail(Cause::StepLimit(limit)));
        }
        if self.limits.interrupt.is_raised() {
            return Err(self.fail(self.limits.interrupt.cause()));
        }
        self.steps += 1;
        let result = self.execute();
        self.conclude(result)
    }

    /// Steps for as long as the run is watched and would still be going on EWVM's page.
    pub(crate) fn step_while_watched(&mut self) -> Result<(), Pause> {
        while self.page.as_ref().is_some_and(|page| !page.is_over()) {
            self.step_watched()?;
        }
        Ok(())
    }

    /// Like [`Self::step`], and shows the step to the watch on EWVM's page, if there is one.
    pub(crate) fn step_watched(&mut self) -> Result<(), Pause> {
        let Some(mut page) = self.page.take_if(|page| !page.is_over()) else {
            return self.step();
        };
        let Loaded::Ewvm(loaded) = &self.executable.0 else {
            return self.step();
        };
        let result = page.step(self, loaded.program.code.get(self.pc).copied());
        self.page = Some(page);
        result
    }

    /// The steps since the start, or since the last read.
    pub(crate) fn stretch(&self) -> u64 {
        self.steps.saturating_sub(self.last_read)
    }

    /// Under [`Limits::watch_page`].
    pub fn page_report(&self) -> Option<ewvm::PageReport> {
        self.page.as_ref().map(|page| page.report())
    }

    /// Called with each text of which only the leading real is taken.
    pub(crate) fn note_real(&mut self, text: &str) {
        if self.decimal_comma.is_none() && has_decimal_comma(text) {
            self.decimal_comma = Some((text.trim().to_owned(), self.path().collect()));
        }
    }

    /// The first text such as `3,5` that was taken for the number before its comma, and the path to there.
    pub fn decimal_comma(&self) -> Option<(&str, &[usize])> {
        self.decimal_comma
            .as_ref()
            .map(|(text, path)| (text.as_str(), &path[..]))
    }

    /// The next instruction, and then each open call from the innermost.
    pub fn path(&self) -> impl Iterator<Item = usize> {
        [self.pc]
            .into_iter()
            .chain(self.frames.iter().rev().map(|frame| frame.caller as usize))
    }

    /// Carries out the instruction at `pc`, which has been counted as a step.
    #[inline(never)]
    pub(crate) fn execute(&mut self) -> Result<(), Halt> {
        match &self.executable.0 {
            Loaded::Ewvm(program) => self.execute_ewvm(program),
            Loaded::Vms(program) => self.execute_vms(program),
            Loaded::Plc(program) => self.execute_typed(program),
        }
    }

    /// Acts on how [`Self::execute`] ended.
    pub(crate) fn conclude(&mut self, result: Result<(), Halt>) -> Result<(), Pause> {
        match result {
            Ok(()) if self.output.is_due() => Err(Pause::HasOutput),
            Ok(()) => Ok(()),
            Err(Halt::Stop) => Err(self.end(Pause::Finished)),
            Err(Halt::NeedsInput) => {
                self.steps = self.steps.saturating_sub(1);
                if self.input.buffered() > self.budget.spare() {
                    return Err(self.fail(*self.budget.exceeded()));
                }
                Err(Pause::NeedsInput)
            }
            Err(Halt::Fault(cause)) => self.raise(*cause),
        }
    }

    /// Goes to the nearest handler, or ends the run.
    fn raise(&mut self, cause: Cause) -> Result<(), Pause> {
        let Loaded::Plc(program) = &self.executable.0 else {
            return Err(self.fail(cause));
        };
        // To describe a fault takes time for each open call, which only a program that looks at it pays.
        if !program.examines_faults {
            return match cause.kind().catch_code() {
                Some(code) if self.unwind(program, code) => Ok(()),
                _ => Err(self.fail(cause)),
            };
        }
        let earlier = match cause {
            Cause::Rethrown => self.caught.take(self.frames.len()),
            _ => None,
        };
        let fault = earlier.unwrap_or_else(|| self.describe(cause));
        match fault.kind().catch_code() {
            Some(code) if self.unwind(program, code) => {
                self.caught.keep(self.frames.len(), fault);
                Ok(())
            }
            _ => Err(self.end(Pause::Failed(fault))),
        }
    }

    fn fail(&mut self, cause: Cause) -> Pause {
        let fault = self.describe(cause);
        self.end(Pause::Failed(fault))
    }

    fn describe(&self, cause: Cause) -> Box<Fault> {
        let (stack, hidden) = self.stack(SHOWN_VALUES);
        Box::new(Fault {
            cause,
            instruction: self.pc,
            stack,
            hidden,
            calls: self.path().skip(1).collect(),
        })
    }

    fn end(&mut self, pause: Pause) -> Pause {
        self.output.end_surrogate();
        self.ended = Some(pause.clone());
        pause
    }

    /// The next instruction or, once the run has ended, the one that ended it.
    pub fn position(&self) -> usize {
        self.pc
    }

    /// Up to `most` values from the top of the stack, the topmost last, and how many lie below them.
    pub fn stack(&self, most: usize) -> (Vec<Shown>, usize) {
        match &self.executable.0 {
            Loaded::Ewvm(_) | Loaded::Vms(_) => self.show_ewvm_stack(most),
            Loaded::Plc(program) => self.show_typed_stack(program, most),
        }
    }

    /// The value of the globals' cell number `cell`, taken as an integer.
    pub fn global_integer(&self, cell: usize) -> Option<i64> {
        match &self.executable.0 {
            Loaded::Ewvm(_) | Loaded::Vms(_) => self.ewvm_integer_at(cell),
            Loaded::Plc(_) => self
                .cells
                .all
                .get(typed::FIRST_GLOBAL + cell)
                .map(|&bits| bits as i64),
        }
    }

    pub(crate) fn open_call(&mut self) -> Fallible<()> {
        if self.frames.len() >= self.limits.depth {
            return Cause::DepthLimit(self.limits.depth).raise();
        }
        self.frames.push(Frame {
            caller: self.pc as u32,
            fp: self.fp as u32,
            resume: 0,
        });
        Ok(())
    }

    /// Ends a stretch, as EWVM counts them.
    pub(crate) fn note_read(&mut self) {
        self.longest_stretch = self.statistics().longest_stretch;
        self.last_read = self.steps;
    }

    /// The steps are right only under [`Limits::count_steps`] or a limit on them.
    pub fn statistics(&self) -> Statistics {
        let longest_stretch = self.longest_stretch.max(self.stretch());
        Statistics {
            steps: self.steps,
            native_steps: self.native_steps,
            longest_stretch,
            memory: self.budget.used(),
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.input.feed(bytes);
    }

    pub fn close_input(&mut self) {
        self.input.close();
    }

    /// What was written to standard output since the last call, and to standard error after that.
    pub fn take_output(&mut self) -> (Vec<u8>, Vec<u8>) {
        self.output.take()
    }
}
