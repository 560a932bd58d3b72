//! Runs a program, and gathers how it ended.

use std::io;

use plc_frontend::{Code, Diagnostic, Source};
use plc_middle::Span;
use plc_vm::{Console, Engine, Limits, Machine, RunError, Shown, Statistics};

use crate::input::with_decoded_input;
use crate::program::Program;

const SHOWN_VALUES: usize = 1000;

pub enum Ending {
    Finished,
    /// Its code tells an error from a limit and from an interruption.
    Failed(Box<Diagnostic>),
    CannotRead(io::Error),
    CannotWrite(io::Error),
}

pub struct Finish {
    pub ending: Ending,
    pub statistics: Statistics,
    /// About how large EWVM's page would be, if that was watched.
    pub page_bytes: Option<u64>,
    pub warnings: Vec<Diagnostic>,
    /// What is left on the stack, the topmost value last, and how many more values lie below.
    pub stack: (Vec<Shown>, usize),
}

impl Program {
    pub fn run(
        &self,
        source: &Source,
        engine: Engine,
        limits: Limits,
        console: &mut Console<'_>,
    ) -> Finish {
        let mut machine = Machine::new(&self.executable, limits);
        let result = with_decoded_input(console, |console| machine.run(engine, console));
        self.finish(source, &machine, result)
    }

    /// Runs on the stepper, for an owner with no thread to keep the time. `is_late` is asked after each step.
    pub fn run_until(
        &self,
        source: &Source,
        limits: Limits,
        console: &mut Console<'_>,
        mut is_late: impl FnMut(&Machine<'_>) -> bool,
    ) -> Finish {
        let interrupt = limits.interrupt.clone();
        let mut machine = Machine::new(&self.executable, limits);
        let watch = |machine: &Machine<'_>, _| {
            if is_late(machine) {
                interrupt.time_out();
            }
        };
        let result = with_decoded_input(console, |console| machine.run_watched(console, watch));
        self.finish(source, &machine, result)
    }

    pub(crate) fn finish(
        &self,
        source: &Source,
        machine: &Machine<'_>,
        result: Result<(), RunError>,
    ) -> Finish {
        let is_comma_explained =
            matches!(&result, Err(RunError::Fault(fault)) if self.blames_comma(fault));
        let ending = match result {
            Ok(()) => Ending::Finished,
            Err(RunError::Fault(fault)) => Ending::Failed(Box::new(self.diagnose(&fault, source))),
            Err(RunError::Input(error)) => Ending::CannotRead(error),
            Err(RunError::Output(error)) => Ending::CannotWrite(error),
        };
        let stack = match &self.debug {
            Some(debug) => {
                let mut values = debug.values_left(machine);
                let hidden = values.len().saturating_sub(SHOWN_VALUES);
                (values.split_off(hidden), hidden)
            }
            None => machine.stack(SHOWN_VALUES),
        };
        let mut warnings = Vec::new();
        if !is_comma_explained && let Some((text, path)) = machine.decimal_comma() {
            warnings.push(decimal_comma(text, self.innermost_span(path)));
        }
        let page = machine.page_report();
        if let Some(report) = &page {
            warnings.extend(self.page_warnings(report));
        }
        Finish {
            ending,
            statistics: machine.statistics(),
            page_bytes: page.map(|report| report.largest.bytes),
            warnings,
            stack,
        }
    }

    pub(crate) fn innermost_span(&self, path: &[usize]) -> Span {
        path.iter()
            .find_map(|&instruction| self.span(instruction))
            .unwrap_or_default()
    }
}

fn decimal_comma(text: &str, span: Span) -> Diagnostic {
    let (whole, fraction) = text.split_once(',').unwrap_or_default();
    Diagnostic::warning(
        Code::DecimalComma,
        format!("`{text}` has a decimal comma, and was read as {whole}"),
    )
    .primary(span, "read here")
    .help(format!("write `{whole}.{fraction}`"))
}
