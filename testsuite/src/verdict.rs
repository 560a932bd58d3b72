//! What came of a case.

use std::time::Duration;

use plc_vm::Dialect;

use crate::Case;

pub struct Trial<'a> {
    pub case: &'a Case,
    pub target: Dialect,
    pub verdict: Verdict,
    pub time: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Verdict {
    pub failure: Option<Failure>,
    /// What went wrong, with a diff if the output did.
    pub detail: String,
    /// The ways in which the output differed, and was still taken as right.
    pub forgiven: Vec<&'static str>,
    pub steps: Option<u64>,
    /// Those of plc's code for the same source, when another compiler's is run.
    pub own_steps: Option<u64>,
    /// The output, if it is to be recorded as the case's answer.
    pub blessing: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    WrongOutput,
    /// No assembly came out.
    Rejected,
    /// An error was expected, and none came.
    MissedError,
    WrongLines,
    RunError,
    RunLimit,
    BadAssembly,
    Crashed,
    TimedOut,
    /// The compiler could not be started, or there is no saved file.
    Missing,
}

impl Failure {
    /// As the reports have it, and as scripts may rely on it.
    pub fn name(self) -> &'static str {
        match self {
            Self::WrongOutput => "wrong-output",
            Self::Rejected => "rejected",
            Self::MissedError => "missed-error",
            Self::WrongLines => "wrong-lines",
            Self::RunError => "run-error",
            Self::RunLimit => "run-limit",
            Self::BadAssembly => "bad-assembly",
            Self::Crashed => "crashed",
            Self::TimedOut => "timed-out",
            Self::Missing => "missing",
        }
    }

    pub(crate) fn because(self, detail: impl Into<String>) -> Verdict {
        Verdict {
            failure: Some(self),
            detail: detail.into(),
            ..Verdict::default()
        }
    }
}

impl Verdict {
    pub fn has_passed(&self) -> bool {
        self.failure.is_none()
    }

    pub(crate) fn wrong_output(expected: &[u8], actual: &[u8]) -> Self {
        const MOST_LINES: usize = 20;
        const LONGEST_LINE: usize = 200;
        let (expected, actual) = (
            String::from_utf8_lossy(expected),
            String::from_utf8_lossy(actual),
        );
        let diff = similar::TextDiff::configure()
            .timeout(Duration::from_secs(1))
            .diff_lines(&*expected, &*actual);
        let diff = diff
            .unified_diff()
            .context_radius(2)
            .header("expected", "actual")
            .to_string();
        let shown = |line: &str| {
            let kept = printable(&line[..line.floor_char_boundary(LONGEST_LINE)]);
            // A blank at a line's end would not show.
            if line.starts_with(['+', '-']) && line.ends_with(' ') {
                kept + "$"
            } else {
                kept
            }
        };
        let mut lines: Vec<_> = diff
            .split_terminator('\n')
            .take(MOST_LINES)
            .map(shown)
            .collect();
        lines.extend(diff.lines().nth(MOST_LINES).map(|_| "…".to_owned()));
        Failure::WrongOutput.because(format!("the output differs\n{}", lines.join("\n")))
    }
}

/// With no character that could steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .flat_map(|c| {
            if c.is_control() && c != '\n' {
                c.escape_default().collect()
            } else {
                vec![c]
            }
        })
        .collect()
}
