//! Runs a program as EWVM's server does: one stretch for each request, with a piece for each write.
//!
//! There a `read` only ends the stretch. The next request pushes its text, whatever ended the last.

use super::page::written_text;
use super::{Instruction, Plain, STEP_CAP};
use crate::assembly::Loaded;
use crate::fault::{Cause, FaultKind};
use crate::machine::{Machine, Pause};

/// The messages start as EWVM's do, since that is all that tells one from output.
pub enum Stretch {
    Ran {
        pieces: Vec<String>,
        is_reading: bool,
    },
    Failed(String),
    /// An exception in EWVM's own code, which leaves the page's field for input as it was.
    Anomaly(String),
}

impl Machine<'_> {
    pub fn run_stretch(&mut self, input: Option<&str>) -> Stretch {
        let Loaded::Ewvm(loaded) = &self.executable.0 else {
            return Stretch::Anomaly("Anomaly: this is not code for EWVM".to_owned());
        };
        if let Some(text) = input {
            if self.steps == 0 {
                return Stretch::Anomaly(
                    "Anomaly: input came before the program's first step".to_owned(),
                );
            } else if let Err(cause) = self.push_line(loaded, text) {
                return failure(&cause);
            }
        }
        let mut pieces = Vec::new();
        let mut steps = 0;
        let mut outcome = Ok(false);
        while let Some(&instruction) = loaded.program.code.get(self.pc) {
            steps += 1;
            if let Instruction::Plain(last @ (Plain::Read | Plain::Stop)) = instruction {
                self.steps += 1;
                self.pc += 1;
                outcome = Ok(last == Plain::Read);
                break;
            }
            pieces.extend(written_text(self, instruction));
            if let Err(Pause::Failed(fault)) = self.step() {
                outcome = Err(fault.cause);
            }
            if outcome.is_err() || steps == STEP_CAP {
                break;
            }
        }
        self.take_output();
        match outcome {
            _ if steps == STEP_CAP => Stretch::Failed(format!(
                "ERROR: Max instructions reached ({STEP_CAP}). That is EWVM's limit between two reads; `plc FILE.vm` has none."
            )),
            Ok(is_reading) => Stretch::Ran { pieces, is_reading },
            Err(cause) => failure(&cause),
        }
    }
}

fn failure(cause: &Cause) -> Stretch {
    let message = cause.message("the instruction");
    let name = match (cause, cause.kind()) {
        (Cause::Raised(text), _) => return Stretch::Failed(format!("Error: {text}")),
        (Cause::BlockIsGone | Cause::BadBlockSize(_), _)
        | (_, FaultKind::MemoryLimit | FaultKind::DepthLimit) => {
            return Stretch::Anomaly(format!("Anomaly: {message}"));
        }
        (_, FaultKind::Segmentation) => "Segmentation Fault",
        (_, FaultKind::DivisionByZero) => "Division By Zero",
        _ => "Illegal Operand",
    };
    Stretch::Failed(format!("{name}: {message}"))
}
