//! Runs a machine to its end, connected to streams.

use std::io::{self, Read, Write};
use std::ops::ControlFlow::{self, Break, Continue};

use crate::fault::Fault;
use crate::machine::{Machine, Pause};
use crate::register::Interpreter;

/// Where there can be no native code, the last two are the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The plain reference, one instruction at a time.
    Stepper,
    Interpreter,
    Native,
    /// The interpreter, and native code once that pays. It looks into this after so many jumps.
    Tiered {
        patience: u32,
    },
}

impl Engine {
    /// For tests: the last turns to native code almost at once.
    pub const ALL: [Self; 4] = [
        Self::Interpreter,
        Self::Stepper,
        Self::Native,
        Self::Tiered { patience: 1 },
    ];
}

impl Default for Engine {
    fn default() -> Self {
        Self::Tiered {
            patience: Interpreter::PATIENCE,
        }
    }
}

pub struct Console<'a> {
    /// May fail once the run has been interrupted, to let the machine notice that.
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
    pub errors: &'a mut dyn Write,
    /// Whether each line is flushed, as a terminal needs.
    pub line_buffered: bool,
}

#[derive(Debug)]
pub enum RunError {
    Fault(Box<Fault>),
    Input(io::Error),
    Output(io::Error),
}

impl Machine<'_> {
    pub fn run(&mut self, engine: Engine, console: &mut Console<'_>) -> Result<(), RunError> {
        self.output.line_buffered = console.line_buffered;
        match engine {
            Engine::Stepper => self.run_watched(console, |_, _| {}),
            #[cfg(feature = "native")]
            Engine::Native => crate::register::native::run(self, console, None),
            #[cfg(feature = "native")]
            Engine::Tiered { patience } => {
                crate::register::native::run(self, console, Some(patience.max(1)))
            }
            _ => {
                let mut interpreter = Interpreter::new(self);
                self.drive(console, |machine| match machine.step_while_watched() {
                    Ok(()) => interpreter.resume(machine),
                    Err(pause) => pause,
                })
            }
        }
    }

    /// Runs on the stepper, and shows the machine to `watch` after each step, with the instruction of that step.
    pub fn run_watched(
        &mut self,
        console: &mut Console<'_>,
        mut watch: impl FnMut(&Self, usize),
    ) -> Result<(), RunError> {
        self.output.line_buffered = console.line_buffered;
        self.drive(console, |machine| {
            loop {
                let steps_before = machine.steps;
                let instruction = machine.pc;
                let result = machine.step_watched();
                if machine.steps > steps_before {
                    watch(machine, instruction);
                }
                if let Err(pause) = result {
                    break pause;
                }
            }
        })
    }

    pub(crate) fn drive(
        &mut self,
        console: &mut Console<'_>,
        mut resume: impl FnMut(&mut Self) -> Pause,
    ) -> Result<(), RunError> {
        loop {
            let pause = resume(self);
            if let Break(result) = self.attend(console, pause) {
                return result;
            }
        }
    }

    /// Does what a pause asks for, or gives the run's result.
    pub(crate) fn attend(
        &mut self,
        console: &mut Console<'_>,
        pause: Pause,
    ) -> ControlFlow<Result<(), RunError>> {
        if let Err(error) = self.flush(console) {
            return Break(Err(RunError::Output(error)));
        }
        match pause {
            Pause::Finished => return Break(Ok(())),
            Pause::Failed(fault) => return Break(Err(RunError::Fault(fault))),
            Pause::HasOutput => {}
            Pause::NeedsInput => {
                let mut chunk = [0; 1 << 14];
                match console.input.read(&mut chunk) {
                    Ok(0) => self.close_input(),
                    Ok(length) => self.feed(&chunk[..length]),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(_) if self.limits.interrupt.is_raised() => {}
                    Err(error) => return Break(Err(RunError::Input(error))),
                }
            }
        }
        Continue(())
    }

    fn flush(&mut self, console: &mut Console<'_>) -> io::Result<()> {
        let (standard, error) = self.take_output();
        for (bytes, stream) in [
            (standard, &mut *console.output),
            (error, &mut *console.errors),
        ] {
            if !bytes.is_empty() {
                stream.write_all(&bytes)?;
                stream.flush()?;
            }
        }
        Ok(())
    }
}
