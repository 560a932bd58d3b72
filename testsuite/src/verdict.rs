//! What came of a case.

use std::sync::Arc;
use std::time::Duration;

use plc_vm::Dialect;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter};

use crate::Case;

pub struct Trial {
    pub case: Arc<Case>,
    pub target: Dialect,
    pub verdict: Verdict,
    pub time: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Verdict {
    pub status: Status,
    /// What went wrong: one line, and then a diff or some of the compiler's own words.
    pub detail: String,
    /// Whether the case was not tried, since the compiler had failed to start.
    pub is_untried: bool,
    /// The ways in which the output differed, and was still taken as right.
    pub forgiven: Vec<&'static str>,
    pub steps: Option<u64>,
    /// Those of plc's code for the same source, when another compiler's is run and the two compare.
    pub own_steps: Option<u64>,
    /// Stands for another compiler's assembly, its labels and comments aside.
    pub fingerprint: Option<String>,
    pub evidence: Evidence,
    /// The output, if it is to be recorded as the case's answer.
    pub blessing: Option<Vec<u8>>,
}

/// What a failure leaves behind.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub log: Option<String>,
    pub assembly: Option<String>,
    /// What `plc check` says of the assembly.
    pub findings: Vec<String>,
    pub output: Option<Vec<u8>>,
}

/// Scripts rely on these names. `docs/statuses.md` explains each.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Display,
    EnumIter,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Status {
    #[default]
    Passed,
    WrongOutput,
    Rejected,
    MissedError,
    Unproven,
    WrongLines,
    BadAssembly,
    RunError,
    RunLimit,
    Crashed,
    TimedOut,
    Missing,
}

impl Status {
    pub(crate) fn because(self, detail: impl Into<String>) -> Verdict {
        Verdict {
            status: self,
            detail: detail.into(),
            ..Verdict::default()
        }
    }

    /// The rest of a sentence whose subject is a case.
    pub(crate) fn predicate(self) -> &'static str {
        match self {
            Self::Passed => "is right",
            Self::WrongOutput => "gives a wrong result",
            Self::Rejected => "is rejected",
            Self::MissedError => "goes unnoticed",
            Self::Unproven => "is rejected, but so is its valid twin",
            Self::WrongLines => "is blamed on the wrong lines",
            Self::BadAssembly => "gives assembly that EWVM would not load",
            Self::RunError => "gives code that fails when it runs",
            Self::RunLimit => "gives code that does not end",
            Self::Crashed => "crashes the compiler",
            Self::TimedOut => "keeps the compiler from ending",
            Self::Missing => "could not be tried",
        }
    }
}

impl Verdict {
    pub fn has_passed(&self) -> bool {
        self.status == Status::Passed
    }

    pub(crate) fn wrong_output(expected: &[u8], actual: &[u8]) -> Self {
        const MOST_LINES: usize = 20;
        const LONGEST_LINE: usize = 200;
        let expected = String::from_utf8_lossy(expected);
        let printed = String::from_utf8_lossy(actual);
        let diff = similar::TextDiff::configure()
            .timeout(Duration::from_secs(1))
            .diff_lines(&*expected, &*printed);
        // Most of Forth's answers end with no line end, which is worth a word only if they differ there.
        let diff = diff
            .unified_diff()
            .context_radius(2)
            .missing_newline_hint(expected.ends_with('\n') != printed.ends_with('\n'))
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
        if diff.lines().count() > MOST_LINES {
            lines.push("…".to_owned());
        }
        let mut verdict =
            Status::WrongOutput.because(format!("the output differs\n{}", lines.join("\n")));
        verdict.evidence.output = Some(actual.to_vec());
        verdict
    }
}

/// With no character that could steer a terminal, or that XML cannot hold.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' => shown.push(character),
            '\u{fffe}' | '\u{ffff}' => shown.extend(character.escape_unicode()),
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}
