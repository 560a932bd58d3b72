//! Tells a compiler that refused a program from one that broke.
//!
//! Many compilers report an error by raising an exception that nothing catches, so a traceback alone
//! proves no crash. What counts is whether the author meant it:
//!
//! ```text
//!     raise Exception(f"{name} is not declared")          symbol = table[name]
//! Exception: x is not declared                        KeyError: 'x'
//!             a rejection                                    a crash
//! ```

use std::process::ExitStatus;

use super::Log;

pub(super) const TRACEBACK: &str = "Traceback (most recent call last):";

/// How Rust, Java, Go and Node.js tell of a program that has died.
const DEATH_NOTICES: [&str; 4] = [
    "panicked at",
    "Exception in thread",
    "\ngoroutine 1 [",
    "\nNode.js v",
];

/// How Python, a shell, Node.js and Java tell of a script that is not there.
const MISSING_SCRIPT: [&str; 7] = [
    ": can't open file",
    ": No module named",
    ": can't find '__main__'",
    ": 0: cannot open",
    "Cannot find module",
    "Could not find or load main class",
    "Unable to access jarfile",
];

/// Python's exceptions for a compiler that cannot be loaded. PLY raises the last for a bad grammar.
const LOAD_FAILURES: [&str; 5] = [
    "ImportError",
    "ModuleNotFoundError",
    "IndentationError",
    "TabError",
    "YaccError",
];

/// Those that say nothing about the source, whoever raises them.
const BREAKDOWNS: [&str; 11] = [
    "AttributeError",
    "EOFError",
    "FileNotFoundError",
    "IsADirectoryError",
    "KeyboardInterrupt",
    "MemoryError",
    "OSError",
    "PermissionError",
    "RecursionError",
    "UnicodeDecodeError",
    "UnicodeEncodeError",
];

/// Those that Python raises for a slip, but that a compiler may also raise with a message of its own.
const SLIPS: [&str; 11] = [
    "AssertionError",
    "IndexError",
    "KeyError",
    "NameError",
    "OverflowError",
    "RuntimeError",
    "StopIteration",
    "TypeError",
    "UnboundLocalError",
    "ValueError",
    "ZeroDivisionError",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Death {
    Deliberate,
    Accident,
    /// Before it could look at the source.
    AtStart,
}

/// None for a compiler that ended by itself, with whatever code.
pub(super) fn death(exit: ExitStatus, log: &Log) -> Option<Death> {
    if let Some(exception) =
        Exception::last_in(&log.errors).or_else(|| Exception::last_in(&log.output))
    {
        return Some(exception.death());
    }
    let says_any = |marks: &[&str]| marks.iter().any(|mark| log.errors.contains(mark));
    match exit.code() {
        // A shell's codes for a command that it cannot run.
        Some(126 | 127) => Some(Death::AtStart),
        Some(1..) if says_any(&MISSING_SCRIPT) => Some(Death::AtStart),
        // A signal: its own, one that a shell passes on as 128 and its number, or Windows' kind.
        None | Some(129..=159 | ..-1_000_000_000) => Some(Death::Accident),
        _ if says_any(&DEATH_NOTICES) => Some(Death::Accident),
        Some(1..) if has_javascript_frames(&log.errors) => Some(Death::Accident),
        _ => None,
    }
}

/// Older versions of Node.js give no notice but these.
fn has_javascript_frames(errors: &str) -> bool {
    errors
        .lines()
        .any(|line| line.starts_with("    at ") && line.contains("js:"))
}

/// The end of a Python traceback.
struct Exception<'a> {
    /// Such as `  File "main.py", line 3, in check`.
    frame: &'a str,
    /// The statement there, if Python could show it.
    statement: &'a str,
    name: &'a str,
    message: &'a str,
}

impl<'a> Exception<'a> {
    fn last_in(stream: &'a str) -> Option<Self> {
        let lines: Vec<_> = stream.lines().collect();
        let is_frame = |line: &&str| line.starts_with("  File \"");
        let heading = lines.iter().rposition(|&line| line == TRACEBACK);
        // A script that does not parse has no heading, and one frame.
        let start = match heading {
            Some(heading) => heading + 1,
            None => lines.iter().position(is_frame)?,
        };
        let depth = lines[start..]
            .iter()
            .take_while(|line| line.starts_with(' '))
            .count();
        let (frames, rest) = lines[start..].split_at(depth);
        let last_line = rest.first().copied().unwrap_or_default();
        let (name, message) = last_line.split_once(':').unwrap_or((last_line, ""));
        // A message may start on the next line.
        let message = match message.trim() {
            "" if last_line.contains(':') => rest.get(1).copied().unwrap_or_default(),
            message => message,
        };
        let innermost = &frames[frames.iter().rposition(is_frame).unwrap_or(depth)..];
        let exception = Self {
            frame: innermost.first().copied().unwrap_or_default(),
            statement: innermost.get(1).copied().unwrap_or_default(),
            name: name.rsplit('.').next().unwrap_or(name),
            message,
        };
        (heading.is_some() || exception.is_in_own_syntax()).then_some(exception)
    }

    fn death(&self) -> Death {
        if self.is_in_own_syntax() || LOAD_FAILURES.contains(&self.name) || self.is_bad_lexer() {
            Death::AtStart
        } else if self.message.is_empty() || BREAKDOWNS.contains(&self.name) {
            Death::Accident
        } else if self.is_raised_by_author()
            || !(SLIPS.contains(&self.name) || self.is_in_pythons_library())
        {
            Death::Deliberate
        } else {
            Death::Accident
        }
    }

    /// Python names no function where it finds a syntax error.
    fn is_in_own_syntax(&self) -> bool {
        let is_script = [".py\"", "\"<string>\"", "\"<stdin>\""]
            .iter()
            .any(|end| self.frame.contains(end));
        is_script && !self.frame.contains(", in ")
    }

    fn is_bad_lexer(&self) -> bool {
        self.message == "Can't build lexer"
    }

    fn is_raised_by_author(&self) -> bool {
        let mut words = self
            .statement
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        words.any(|word| word == "raise" || word == "assert") && !self.is_in_pythons_library()
    }

    /// A parser's package, which raises errors on its user's behalf, is not that.
    fn is_in_pythons_library(&self) -> bool {
        let path = self.frame.replace('\\', "/");
        (path.contains("/lib/python") || path.contains("/Lib/")) && !path.contains("-packages/")
    }
}
