//! What EWVM remembers of a client between two requests, and what a request does to that.

use axum::http::StatusCode;
use plc_vm::ewvm::Stretch;
use plc_vm::{Assembly, AssemblyError, Dialect, Executable, Limits, Machine, Mistake};

use super::Posted;
use crate::cli::serve::Refusal;

/// EWVM's page gives out long before a program has used this much.
const MEMORY: usize = 32 << 20;

self_cell::self_cell!(
    /// A program, with the machine that borrows it.
    struct Run {
        owner: Executable,
        #[not_covariant]
        dependent: Machine,
    }
);

#[derive(Default)]
pub(super) struct Session {
    is_known: bool,
    run: Option<Run>,
    /// The pieces that the client last posted as the output so far.
    earlier: Vec<String>,
    pub(super) code: String,
    pub(super) pieces: Vec<String>,
    pub(super) is_reading: bool,
}

impl Session {
    pub(super) fn answer(&mut self, posted: Posted) -> Result<(), Refusal> {
        let was_known = std::mem::replace(&mut self.is_known, true);
        let input = posted.input.filter(|_| was_known);
        if let Some(code) = posted.code
            && input.as_ref().is_none_or(|input| input == "")
            && !self.load(code)
        {
            return Ok(());
        }
        let Some(input) = input else {
            self.go_on(None);
            return Ok(());
        };
        let (Some(input), Some(terminal)) = (input.as_str(), posted.terminal) else {
            return Err((
                StatusCode::INTERNAL_SERVER_ERROR,
                "`input` must be a text, and come with `terminal`.",
            ));
        };
        self.earlier = terminal
            .replace("\\n", "\n")
            .split('"')
            .map(str::to_owned)
            .collect();
        self.go_on(Some(input));
        Ok(())
    }

    /// Starts afresh, and says whether the code was accepted.
    fn load(&mut self, code: String) -> bool {
        let loaded = Assembly::parse(&code, Dialect::Ewvm).and_then(Executable::load);
        *self = Self {
            is_known: true,
            code,
            ..Self::default()
        };
        let limits = Limits {
            memory: MEMORY,
            ..Limits::default()
        };
        match loaded {
            Ok(executable) => {
                self.run = Some(Run::new(executable, |executable| {
                    Machine::new(executable, limits)
                }))
            }
            Err(errors) => self.pieces = vec![rejection(&errors, &self.code)],
        }
        self.run.is_some()
    }

    fn go_on(&mut self, input: Option<&str>) {
        let stretch = match &mut self.run {
            Some(run) => run.with_dependent_mut(|_, machine| machine.run_stretch(input)),
            None if input.is_some() => {
                Stretch::Anomaly("Anomaly: there is no program to take the input".to_owned())
            }
            None => Stretch::Ran {
                pieces: Vec::new(),
                is_reading: false,
            },
        };
        match stretch {
            Stretch::Ran { pieces, is_reading } => {
                self.pieces = [self.earlier.clone(), pieces].concat();
                self.is_reading = is_reading;
            }
            Stretch::Failed(message) => {
                self.pieces = vec![message];
                self.is_reading = false;
            }
            Stretch::Anomaly(message) => self.pieces = vec![message],
        }
    }
}

/// EWVM looks at the labels only of a file that parses.
fn rejection(errors: &[AssemblyError], code: &str) -> String {
    let in_syntax = errors
        .iter()
        .find(|error| error.mistake != Mistake::UndefinedLabel);
    let name = if in_syntax.is_some() {
        "GRAMMAR - SyntaxError"
    } else {
        "Grammar - labels undefined"
    };
    let error = in_syntax.unwrap_or(&errors[0]);
    let line = code
        .bytes()
        .take(error.span.start)
        .filter(|&byte| byte == b'\n')
        .count()
        + 1;
    format!("{name}: line {line}: {}", error.message)
}
