//! The steps of a whole run, by which the page compares targets and levels.

use std::io;

use plc_driver::Ending;
use plc_frontend::{Code, Diagnostic};
use plc_vm::{Clock, Console, Limits, Machine};
use serde::Serialize;

use crate::work::{Task, limits};

const MOST_STEPS: u64 = 1_000_000;
/// A step can take long, by copying a large value.
const MOST_MICROSECONDS: u64 = 500_000;
const STEPS_BETWEEN_LOOKS: u64 = 64;

#[derive(Serialize)]
pub struct Count {
    steps: u64,
    ending: CountEnding,
    /// The size of EWVM's page.
    page: Option<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum CountEnding {
    End,
    Input,
    Limit,
}

impl Count {
    pub(crate) fn of(task: &Task, clock: Clock) -> Option<Self> {
        let program =
            task.load(|frontend, source| plc_driver::compile(frontend, source, task.options))?;
        let limits = Limits {
            watch_page: program.posted_bytes,
            ..limits(MOST_STEPS, clock)
        };
        let mut console = Console {
            input: &mut Scarce(task.input.as_bytes()),
            output: &mut io::sink(),
            errors: &mut io::sink(),
            line_buffered: false,
        };
        let deadline = clock() + MOST_MICROSECONDS;
        let is_late = |machine: &Machine<'_>| {
            machine
                .statistics()
                .steps
                .is_multiple_of(STEPS_BETWEEN_LOOKS)
                && clock() > deadline
        };
        let finish = program.run_until(&task.source, limits, &mut console, is_late);
        let limits_met = finish
            .warnings
            .iter()
            .filter(|warning| warning.code == Code::TargetLimit);
        Some(Self {
            steps: finish.statistics.steps,
            ending: match &finish.ending {
                Ending::Failed(error) if error.code == Code::RunLimit => CountEnding::Limit,
                Ending::CannotRead(_) => CountEnding::Input,
                _ => CountEnding::End,
            },
            page: finish.page_bytes.map(plc_driver::spell_size),
            warnings: limits_met.map(Diagnostic::with_advice).collect(),
        })
    }
}

/// Input that fails where it would end, since more might yet be typed.
struct Scarce<'a>(&'a [u8]);

impl io::Read for Scarce<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() {
            Err(io::ErrorKind::UnexpectedEof.into())
        } else {
            self.0.read(buffer)
        }
    }
}
