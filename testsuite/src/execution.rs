//! Runs a program on a case's input, under limits, and judges how it ends.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use plc_driver::{Ending, Program};
use plc_frontend::{Code, Diagnostic, Source};
use plc_vm::{Console, Engine, Limits};

use crate::{Case, Expectation, Settings, Status, Verdict};

/// How much more than its answer a program may print before it is stopped.
const SPARE_OUTPUT: usize = 16 << 20;

pub(crate) struct Run {
    pub(crate) ending: Ending,
    pub(crate) output: Vec<u8>,
    pub(crate) steps: u64,
    /// For each line that was read, how much had been printed by then.
    pub(crate) reads: Vec<usize>,
}

#[derive(Default)]
struct Transcript {
    output: Vec<u8>,
    reads: Vec<usize>,
}

/// Gives one line at a time.
struct Keys<'a>(&'a [u8], &'a RefCell<Transcript>);
struct Screen<'a>(usize, &'a RefCell<Transcript>);

impl Read for Keys<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut transcript = self.1.borrow_mut();
        let printed = transcript.output.len();
        let line = self.0.split_inclusive(|&byte| byte == b'\n').next();
        transcript.reads.push(printed);
        line.unwrap_or_default()
            .read(buffer)
            .inspect(|&length| self.0.consume(length))
    }
}

impl Write for Screen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let output = &mut self.1.borrow_mut().output;
        if output.len() > self.0 {
            Err(io::ErrorKind::StorageFull.into())
        } else {
            output.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn execute(
    program: &Program,
    source: &Source,
    engine: Engine,
    case: &Case,
    settings: &Settings,
) -> Run {
    let mut host = plc_vm::MemoryHost::default();
    for (path, bytes) in &case.first_files {
        host.insert(path, bytes.clone());
    }
    let limits = Limits {
        host: plc_vm::SharedHost::new(host),
        steps: settings.steps,
        memory: settings.memory,
        count_steps: true,
        ..Limits::default()
    };
    let interrupt = limits.interrupt.clone();
    let (done, awaited) = mpsc::channel::<()>();
    let transcript = RefCell::default();
    let mut input = Keys(&case.input, &transcript);
    let mut output = Screen(
        case.output.as_ref().map_or(0, Vec::len) + SPARE_OUTPUT,
        &transcript,
    );
    let finish = thread::scope(|scope| {
        scope.spawn(move || {
            let started = Instant::now();
            while awaited.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout)
            {
                if started.elapsed() > settings.timeout || settings.cancelled.is_raised() {
                    interrupt.time_out();
                }
            }
        });
        let _done = done;
        program.run(
            source,
            engine,
            limits,
            &mut Console {
                input: &mut input,
                output: &mut output,
                errors: &mut io::sink(),
                line_buffered: false,
            },
        )
    });
    let Transcript { output, reads } = transcript.into_inner();
    Run {
        ending: finish.ending,
        output,
        steps: finish.statistics.steps,
        reads,
    }
}

/// As `line 3: message`.
pub(crate) fn summary(error: &Diagnostic, source: &Source) -> String {
    match &error.primary {
        Some(label) => format!(
            "line {}: {}",
            source.line_number(label.span.start),
            error.message
        ),
        None => error.message.clone(),
    }
}

/// For assembly that the reader does not have at hand, so the line itself is quoted.
pub(crate) fn summary_with_line(error: &Diagnostic, assembly: &Source) -> String {
    const LONGEST_QUOTE: usize = 60;
    let Some(label) = &error.primary else {
        return error.message.clone();
    };
    let number = assembly.line_number(label.span.start);
    let line = assembly
        .slice(assembly.line_around(label.span.start))
        .trim();
    let quoted = &line[..line.floor_char_boundary(LONGEST_QUOTE)];
    format!(
        "line {number} of the assembly, `{quoted}`: {}",
        error.message
    )
}

/// None if the errors are on the lines that are expected, or if none are.
pub(crate) fn wrong_lines(
    expected: &BTreeSet<usize>,
    errors: &[&Diagnostic],
    source: &Source,
) -> Option<Verdict> {
    let found: BTreeSet<_> = errors
        .iter()
        .filter_map(|error| Some(source.line_number(error.primary.as_ref()?.span.start)))
        .collect();
    let summaries: Vec<_> = errors.iter().map(|error| summary(error, source)).collect();
    (!expected.is_empty() && found != *expected).then(|| {
        Status::WrongLines.because(format!(
            "expected errors on the lines {:?}\n{}",
            Vec::from_iter(expected),
            summaries.join("\n")
        ))
    })
}

impl Run {
    /// None if it ended as it should. The lines of another compiler's code mean nothing, unlike `own` ones.
    pub(crate) fn wrong_ending(
        &self,
        expectation: &Expectation,
        source: &Source,
        own: bool,
    ) -> Option<Verdict> {
        let summary = if own { summary } else { summary_with_line };
        match (&self.ending, expectation) {
            (Ending::Finished, Expectation::Success) => None,
            (Ending::Finished, _) => Some(
                Status::MissedError
                    .because("expected a run-time error, but the program ended well"),
            ),
            (Ending::Failed(error), _) if error.code != Code::RunError => {
                Some(Status::RunLimit.because(summary(error, source)))
            }
            (Ending::Failed(error), Expectation::RunError(lines)) => {
                if own {
                    wrong_lines(lines, &[error], source)
                } else {
                    None
                }
            }
            (Ending::Failed(error), _) => Some(Status::RunError.because(summary(error, source))),
            (Ending::CannotRead(_) | Ending::CannotWrite(_), _) => {
                Some(Status::RunLimit.because("the program prints without end"))
            }
        }
    }
}
