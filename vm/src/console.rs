//! Runs a machine to its end, connected to streams.

use std::io::{self, Read, Write};

use crate::fault::Fault;
use crate::machine::{Machine, Pause};
use crate::register::Interpreter;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// The plain reference, one instruction at a time.
    Stepper,
    #[default]
    Interpreter,
}

impl Engine {
    /// The fastest first.
    pub const ALL: [Self; 2] = [Self::Interpreter, Self::Stepper];
}

pub struct Console<'a> {
    /// May fail with [`io::ErrorKind::Interrupted`] to let the machine notice an interrupt.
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
        match engine {
            Engine::Stepper => self.drive(console, |machine| {
                loop {
                    if let Err(pause) = machine.step() {
                        break pause;
                    }
                }
            }),
            Engine::Interpreter => {
                let mut interpreter = Interpreter::new(self);
                self.drive(console, |machine| interpreter.resume(machine))
            }
        }
    }

    pub(crate) fn drive(
        &mut self,
        console: &mut Console<'_>,
        mut resume: impl FnMut(&mut Self) -> Pause,
    ) -> Result<(), RunError> {
        self.output.line_buffered = console.line_buffered;
        let mut chunk = Vec::new();
        loop {
            let pause = self.step_to_cap().map_or_else(|pause| pause, |()| resume(self));
            self.flush(console).map_err(RunError::Output)?;
            match pause {
                Pause::Finished => return Ok(()),
                Pause::Failed(fault) => return Err(RunError::Fault(fault)),
                Pause::HasOutput => {}
                Pause::NeedsInput => {
                    chunk.resize(1 << 16, 0);
                    match console.input.read(&mut chunk) {
                        Ok(0) => self.close_input(),
                        Ok(length) => self.feed(&chunk[..length]),
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        Err(error) => return Err(RunError::Input(error)),
                    }
                }
            }
        }
    }

    fn flush(&mut self, console: &mut Console<'_>) -> io::Result<()> {
        let (standard, error) = self.take_output();
        for (bytes, stream) in [(standard, &mut *console.output), (error, &mut *console.errors)] {
            if !bytes.is_empty() {
                stream.write_all(&bytes)?;
                stream.flush()?;
            }
        }
        Ok(())
    }
}
