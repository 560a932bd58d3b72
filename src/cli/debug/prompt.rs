//! Where commands and the program's input come from: a terminal, with editing and completion, or a pipe.

use std::io::{self, BufRead, IsTerminal};

use plc_driver::Debugger;
use plc_frontend::decoder::decode;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::commands::COMMANDS;

const SUBJECTS: &str = "breakpoints globals heap locals stack";

pub(super) struct Prompt(Option<Editor<Names, DefaultHistory>>);

/// What Tab can offer where the run has stopped.
#[derive(Default)]
struct Names {
    variables: Vec<String>,
    routines: Vec<String>,
}

impl Prompt {
    pub(super) fn new() -> Self {
        let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .auto_add_history(true);
        Self(
            is_terminal
                .then(|| Editor::with_config(config.build()).ok())
                .flatten(),
        )
    }

    pub(super) fn is_typed(&self) -> bool {
        self.0.is_some()
    }

    /// None at the end.
    pub(super) fn command(&mut self, debugger: &Debugger<'_>, call: usize) -> Option<String> {
        let Some(editor) = &mut self.0 else {
            return self.input();
        };
        editor.set_helper(Some(Names::of(debugger, call)));
        loop {
            match editor.readline("(plc) ") {
                Err(ReadlineError::Interrupted) => {}
                line => return line.ok(),
            }
        }
    }

    /// A line for the program, with its end.
    pub(super) fn input(&mut self) -> Option<String> {
        let mut line = Vec::new();
        let length = io::stdin().lock().read_until(b'\n', &mut line).ok()?;
        (length > 0).then(|| decode(&line))
    }
}

impl Names {
    fn of(debugger: &Debugger<'_>, call: usize) -> Self {
        let variables = debugger.in_scope(call).into_iter();
        let routines = debugger
            .program
            .debug
            .iter()
            .flat_map(|debug| &debug.routines);
        Self {
            variables: variables.map(|(name, _)| name.to_owned()).collect(),
            routines: routines
                .filter(|routine| !routine.is_library)
                .map(|routine| routine.name.clone())
                .collect(),
        }
    }

    /// Where the last word of a line starts, and what it may become.
    fn endings(&self, line: &str) -> (usize, Vec<String>) {
        let before = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-');
        let typed = line[before.len()..].to_lowercase();
        let listed = |words: &str| words.split_whitespace().map(str::to_owned).collect();
        let mut names = match before.trim() {
            "" => listed(COMMANDS),
            "info" | "i" => listed(SUBJECTS),
            "break" | "b" => self.routines.clone(),
            _ => self.variables.clone(),
        };
        names.retain(|name| name.to_lowercase().starts_with(&typed));
        (before.len(), names)
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.endings(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn tab_offers_what_can_stand_there() {
        let names = Names {
            variables: vec!["Sum".to_owned(), "n".to_owned()],
            routines: vec!["square".to_owned()],
        };
        for (line, start, offered) in [
            ("reverse-c", 0, "reverse-continue"),
            ("info s", 5, "stack"),
            ("break s", 6, "square"),
            ("print a[2 * s", 12, "Sum"),
        ] {
            assert_eq!(names.endings(line), (start, vec![offered.to_owned()]));
        }
    }
}
