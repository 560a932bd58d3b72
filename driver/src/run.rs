//! Runs a program, and says how it ended in the terms of its source.

use std::io;

use plc_backend::Explanation;
use plc_frontend::{Code, Diagnostic, Label, Lookalike, Source};
use plc_middle::Span;
use plc_vm::{Console, Engine, Fault, FaultKind, Limits, Machine, RunError, Shown, Statistics};

use crate::input::with_decoded_input;
use crate::program::{Program, classic_hint};

/// How many of the calls that led to an error are shown, after repeats are merged.
const SHOWN_CALLS: usize = 12;
const SHOWN_VALUES: usize = 1000;

const USE_A_POINT: &str =
    "a decimal comma is not understood: write a point, as in `3.5`, and a space between two numbers";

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
    pub warnings: Vec<Diagnostic>,
    /// What is left on the stack, the topmost value last, and how many more values lie below.
    pub stack: (Vec<Shown>, usize),
}

impl Program {
    pub fn run(&self, source: &Source, engine: Engine, limits: Limits, console: &mut Console<'_>) -> Finish {
        let mut machine = Machine::new(&self.executable, limits);
        let result = with_decoded_input(console, |console| machine.run(engine, console));
        self.finish(source, &machine, result)
    }

    pub(crate) fn finish(
        &self,
        source: &Source,
        machine: &Machine<'_>,
        result: Result<(), RunError>,
    ) -> Finish {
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
        let is_explained =
            matches!(&ending, Ending::Failed(error) if error.help.as_deref() == Some(USE_A_POINT));
        let comma = machine.decimal_comma().filter(|_| !is_explained);
        let warnings = comma
            .map(|(text, path)| decimal_comma(text, self.innermost_span(path)))
            .into_iter()
            .chain(machine.overrun().map(|path| overrun(self.innermost_span(path))))
            .collect();
        Finish { ending, statistics: machine.statistics(), warnings, stack }
    }

    fn innermost_span(&self, path: &[usize]) -> Span {
        path.iter().find_map(|&instruction| self.span(instruction)).unwrap_or_default()
    }

    pub fn diagnose(&self, fault: &Fault, source: &Source) -> Diagnostic {
        let code = match fault.kind {
            FaultKind::Interrupted => Code::Interrupted,
            kind if kind.is_limit() => Code::RunLimit,
            _ => Code::RunError,
        };
        let error = match &self.debug {
            Some(debug) => {
                let Explanation { message, help, span, calls } = debug.explain(fault);
                let error = Diagnostic::error(code, message)
                    .primary(span.unwrap_or_default(), "the program stopped here");
                let calls = calls.iter().map(|call| (call.span, format!("in `{}`, called", call.callee)));
                with_calls(error.maybe_help(help), calls)
            }
            None => self.diagnose_assembly(code, fault, source),
        };
        let help = bad_number_help(&error.message);
        error.maybe_help(help)
    }

    fn diagnose_assembly(&self, code: Code, fault: &Fault, source: &Source) -> Diagnostic {
        let span = |instruction| Span::new(self.executable.span(instruction));
        let at = span(fault.instruction);
        let name = source.slice(at).split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        let message = match fault.message.strip_prefix("it ") {
            Some(rest) => format!("`{name}` {rest}"),
            None => fault.message.clone(),
        };
        let mut error = Diagnostic::error(code, message)
            .primary(at, "the program stopped here")
            .maybe_help(fault.help.clone());
        let values = fault.stack.iter().map(Shown::to_string).collect::<Vec<_>>().join(", ");
        error = error.note(match fault.hidden {
            _ if values.is_empty() => "the stack was empty".to_owned(),
            0 => format!("the stack held {values}, the top last"),
            hidden => format!("the stack held {values}, the top last, above {hidden} more"),
        });
        error.notes.extend(
            source_comment(source, at)
                .map(|(line, text)| format!("it comes from line {line} of the source: {text}")),
        );
        error.notes.extend(classic_hint(source).filter(|_| code == Code::RunError && !self.is_classic));
        with_calls(error, fault.calls.iter().map(|&call| (span(call), "called".to_owned())))
    }
}

fn overrun(span: Span) -> Diagnostic {
    Diagnostic::warning(
        Code::TargetLimit,
        "EWVM's page would stop this run: it takes 10,000 steps without a read",
    )
    .primary(span, "it would stop here")
    .help("`--stats` shows by how much, and `--unchecked` saves steps")
}

fn decimal_comma(text: &str, span: Span) -> Diagnostic {
    let (whole, fraction) = text.split_once(',').unwrap_or_default();
    Diagnostic::warning(Code::DecimalComma, format!("`{text}` has a decimal comma, and was read as {whole}"))
        .primary(span, "read here")
        .help(format!("write `{whole}.{fraction}`"))
}

/// For an error about a text that is no number. The machine, the backend and the languages' libraries each
/// have such errors, and all quote the text, so this one place serves them all.
fn bad_number_help(message: &str) -> Option<String> {
    let (text, _) = message.split_once('"')?.1.rsplit_once('"')?;
    let is_comma = |bytes: &[u8]| bytes[0].is_ascii_digit() && bytes[1] == b',' && bytes[2].is_ascii_digit();
    match () {
        () if !["number", "integer"].iter().any(|noun| message.ends_with(noun)) => None,
        () if text.as_bytes().windows(3).any(is_comma) => Some(USE_A_POINT.to_owned()),
        () => Lookalike::all_in(&text.replace("\\u{a0}", "\u{a0}")).next().map(|found| found.advice("it")),
    }
}

/// The nearest `// 17: text` above an instruction.
fn source_comment(source: &Source, instruction: Span) -> Option<(usize, &str)> {
    let (line, text) = source.text().get(..instruction.start as usize)?.lines().rev().find_map(|line| {
        let (number, text) = line.trim_start().strip_prefix("// ")?.split_once(": ")?;
        Some((number.parse().ok()?, text))
    })?;
    Some((line, text))
}

fn with_calls(mut error: Diagnostic, calls: impl Iterator<Item = (Span, String)>) -> Diagnostic {
    let (mut runs, mut omitted): (Vec<(Label, usize)>, usize) = (Vec::new(), 0);
    for (span, message) in calls {
        let is_full = runs.len() == SHOWN_CALLS;
        match runs.last_mut() {
            Some((last, repeats)) if omitted == 0 && last.span == span => *repeats += 1,
            _ if is_full => omitted += 1,
            _ => runs.push((Label { span, message }, 1)),
        }
    }
    let counted = |(call, repeats): (Label, usize)| match repeats {
        1 => call,
        _ => Label { message: format!("{} {repeats} times", call.message), ..call },
    };
    error.calls = runs.into_iter().map(counted).collect();
    if omitted > 0 { error.note(format!("{omitted} more calls led here")) } else { error }
}
