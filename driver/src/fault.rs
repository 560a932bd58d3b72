//! Says why a program stopped, in the terms of its source.

use plc_frontend::{Code, Diagnostic, Label, Lookalike, Source};
use plc_middle::Span;
use plc_vm::{Fault, FaultKind, Shown};

use crate::program::{Program, classic_hint};

/// How many of the calls that led to an error are shown, after repeats are merged.
const SHOWN_CALLS: usize = 12;

const USE_A_POINT: &str = "a decimal comma is not understood: write a point, as in `3.5`, and a space between two numbers";

impl Program {
    pub fn diagnose(&self, fault: &Fault, source: &Source) -> Diagnostic {
        let code = match fault.kind() {
            FaultKind::Interrupted => Code::Interrupted,
            kind if kind.is_limit() => Code::RunLimit,
            _ => Code::RunError,
        };
        let error = match &self.debug {
            Some(debug) => {
                let explanation = debug.explain(fault);
                let error = Diagnostic::error(code, explanation.message)
                    .primary(
                        explanation.span.unwrap_or_default(),
                        "the program stopped here",
                    )
                    .maybe_help(explanation.help);
                let calls = explanation
                    .calls
                    .iter()
                    .map(|call| (call.span, format!("in `{}`, called", call.callee)));
                with_calls(error, calls)
            }
            None => self.diagnose_assembly(code, fault, source),
        };
        match self.bad_numeral(fault) {
            Some(text) if has_comma_in_digits(&text) => error.help(USE_A_POINT),
            Some(text) => error.maybe_help(
                Lookalike::all_in(&text)
                    .next()
                    .map(|found| found.advice("it")),
            ),
            None => error,
        }
    }

    /// Whether the diagnosis of this fault tells the user about decimal commas.
    pub(crate) fn blames_comma(&self, fault: &Fault) -> bool {
        self.bad_numeral(fault)
            .is_some_and(|text| has_comma_in_digits(&text))
    }

    fn bad_numeral(&self, fault: &Fault) -> Option<String> {
        match &self.debug {
            Some(debug) => debug.explain(fault).bad_numeral,
            None => fault.cause.bad_numeral().map(str::to_owned),
        }
    }

    fn diagnose_assembly(&self, code: Code, fault: &Fault, source: &Source) -> Diagnostic {
        let span = |instruction| Span::new(self.executable.span(instruction));
        let at = span(fault.instruction);
        let name = source
            .slice(at)
            .split(|c: char| !c.is_ascii_alphabetic())
            .next()
            .unwrap_or_default();
        let message = fault.cause.message(&format!("`{name}`"));
        let mut error = Diagnostic::error(code, message)
            .primary(at, "the program stopped here")
            .maybe_help(fault.cause.help());
        let values = fault
            .stack
            .iter()
            .map(Shown::to_string)
            .collect::<Vec<_>>()
            .join(", ");
        error = error.note(match fault.hidden {
            _ if values.is_empty() => "the stack was empty".to_owned(),
            0 => format!("the stack held {values}, the top last"),
            hidden => format!("the stack held {values}, the top last, above {hidden} more"),
        });
        error.notes.extend(
            source_comment(source, at)
                .map(|(line, text)| format!("it comes from line {line} of the source: {text}")),
        );
        if code == Code::RunError && !self.is_classic {
            error.notes.extend(classic_hint(source));
        }
        with_calls(
            error,
            fault
                .calls
                .iter()
                .map(|&call| (span(call), "called".to_owned())),
        )
    }
}

/// As in `3,5`.
fn has_comma_in_digits(text: &str) -> bool {
    text.as_bytes()
        .array_windows()
        .any(|[before, middle, after]| {
            before.is_ascii_digit() && *middle == b',' && after.is_ascii_digit()
        })
}

/// The nearest `// 17: text` above an instruction.
fn source_comment(source: &Source, instruction: Span) -> Option<(usize, &str)> {
    let (line, text) = source
        .text()
        .get(..instruction.start as usize)?
        .lines()
        .rev()
        .find_map(|line| {
            let (number, text) = line.trim_start().strip_prefix("// ")?.split_once(": ")?;
            Some((number.parse().ok()?, text))
        })?;
    Some((line, text))
}

fn with_calls(mut error: Diagnostic, calls: impl Iterator<Item = (Span, String)>) -> Diagnostic {
    let mut runs: Vec<(Label, usize)> = Vec::new();
    let mut omitted: usize = 0;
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
        _ => Label {
            message: format!("{} {repeats} times", call.message),
            ..call
        },
    };
    error.calls = runs.into_iter().map(counted).collect();
    if omitted > 0 {
        error.note(format!("{omitted} more calls led here"))
    } else {
        error
    }
}
