//! What a compiler printed, and the few lines of it that are worth showing.

use std::path::{MAIN_SEPARATOR, Path};
use std::sync::LazyLock;

use plc_frontend::decoder::decode;
use regex::bytes::Regex;

/// From each stream: the first lines that complain, and the last of any kind.
const MOST_COMPLAINTS: usize = 4;
const LAST_LINES: usize = 4;
const LONGEST_LINE: usize = 200;
/// Of a stream, when it is kept for a failure.
const MOST_KEPT_BYTES: usize = 1 << 20;

/// What PLY says while it builds its tables, rules, and the parts of a traceback that tell nothing.
static NOISE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x) ^\s*$ | ^Generating\ LALR\ tables | ^\s*[-=~^*]+\s*$ | ^Traceback\ \(most | ^\s+at\ .*node:
        | ^WARNING:\ .*( defined,\ but\ not\ used | unused\ (token|rule) | conflict | unreachable | rejected\ rule
                       | never\ reduced | _error | Couldn't\ (open|create) )",
    )
});

/// In English and in Portuguese.
static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)erro|exception|ill?egal|inv..?lid|unexpected|inesperad|unknown|desconhecid|undefined|undeclared|not (declared|defined|found)|n..?o (foi )?(declarad|definid|suportad)|cannot|can't|fail|falh",
    )
});

/// Such as `0 errors`, which is no complaint.
static ALL_CLEAR: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)\b(no|0|sem|nenhum) erro"));

fn pattern(text: &str) -> Regex {
    Regex::new(&format!("(?-u){text}")).expect("the pattern is well-formed")
}

/// With no colours.
#[derive(Default)]
pub(crate) struct Log {
    pub(super) output: String,
    pub(super) errors: String,
}

impl Log {
    pub(super) fn new(output: &[u8], errors: &[u8]) -> Self {
        let plain = |bytes| anstream::adapter::strip_str(&decode(bytes)).to_string();
        Self {
            output: plain(output),
            errors: plain(errors),
        }
    }

    /// A path into any of these is left with only what follows it.
    pub(super) fn forget_folders(&mut self, folders: &[&Path]) {
        for folder in folders.iter().filter(|folder| folder.file_name().is_some()) {
            let prefix = format!("{}{MAIN_SEPARATOR}", folder.display());
            self.output = self.output.replace(&prefix, "");
            self.errors = self.errors.replace(&prefix, "");
        }
    }

    /// The summary, and under it the useful lines of both streams.
    pub(super) fn explain(&self, summary: &str) -> String {
        let lines = [excerpt(&self.output), excerpt(&self.errors)].concat();
        if lines.is_empty() {
            format!("{summary}, and it printed nothing")
        } else {
            format!("{summary}; it printed\n{}", lines.join("\n"))
        }
    }

    /// For a compiler that gave assembly all the same, whose own lines are left out.
    pub(crate) fn complaints(&self, assembly: &str) -> Vec<String> {
        let lines = self.output.lines().chain(self.errors.lines());
        let complaints = lines
            .filter(|line| is_complaint(line) && !is_noise(line))
            .take(100);
        let own = complaints.filter(|line| !assembly.contains(line.trim()));
        own.take(MOST_COMPLAINTS).map(shorten).collect()
    }

    pub(crate) fn whole(&self) -> String {
        let mut whole = String::new();
        for (title, text) in [
            ("standard output", &self.output),
            ("standard error", &self.errors),
        ] {
            let kept = &text[..text.floor_char_boundary(MOST_KEPT_BYTES)];
            whole += &format!("==== {title} ====\n{kept}\n");
            if kept.len() < text.len() {
                whole += &format!("==== and {} bytes more ====\n", text.len() - kept.len());
            }
        }
        whole
    }
}

fn is_noise(line: &str) -> bool {
    NOISE.is_match(line.as_bytes())
}

fn is_complaint(line: &str) -> bool {
    COMPLAINT.is_match(line.as_bytes()) && !ALL_CLEAR.is_match(line.as_bytes())
}

fn excerpt(stream: &str) -> Vec<String> {
    let lines: Vec<_> = stream.lines().filter(|line| !is_noise(line)).collect();
    let has_traceback = stream.contains(super::crash::TRACEBACK);
    if lines.len() <= MOST_COMPLAINTS + LAST_LINES && !has_traceback {
        return lines.into_iter().map(shorten).collect();
    }
    let (earlier, last) = lines.split_at(lines.len().saturating_sub(LAST_LINES));
    // A traceback indents its frames, whose code may well speak of errors.
    let is_message = |line: &&&str| is_complaint(line) && !(has_traceback && line.starts_with(' '));
    let mut shown: Vec<_> = earlier
        .iter()
        .filter(is_message)
        .take(MOST_COMPLAINTS)
        .map(|line| shorten(line))
        .collect();
    if shown.len() < earlier.len() {
        shown.push("…".to_owned());
    }
    shown.extend(last.iter().map(|line| shorten(line)));
    shown
}

fn shorten(line: &str) -> String {
    let line = line.trim_end();
    let kept = &line[..line.floor_char_boundary(LONGEST_LINE)];
    let ellipsis = if kept.len() < line.len() { "…" } else { "" };
    kept.replace('\t', " ") + ellipsis
}
