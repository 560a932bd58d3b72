//! Compiler directives, and what they leave for the later stages.

use std::collections::HashSet;

use plc_frontend::Diagnostic;
use plc_frontend::mistakes::unsupported;
use plc_middle::Span;

use crate::mistakes;

/// What the lexer learns besides the tokens.
#[derive(Default)]
pub(crate) struct Settings {
    /// In the modes `delphi` and `tp`, comments do not nest and a function's bare name is a call.
    pub(crate) is_borland: bool,
    pub(crate) full_evaluation: Switch,
    pub(crate) assertions: Switch,
    /// The end of each heading that is marked `overload`.
    pub(crate) overloads: HashSet<u32>,
    /// Whether a comment or a condition that is never closed hides the rest of the file.
    pub(crate) ends_early: bool,
}

/// Off at first. Holds each place where it is set.
#[derive(Default)]
pub(crate) struct Switch(Vec<(u32, bool)>);

impl Switch {
    pub(crate) fn is_on(&self, at: Span) -> bool {
        self.0[..self.0.partition_point(|&(place, _)| place <= at.start)]
            .last()
            .is_some_and(|&(_, on)| on)
    }
}

pub(crate) struct Directives {
    pub(crate) settings: Settings,
    defined: HashSet<String>,
    /// Each open condition, and whether its text is taken.
    conditions: Vec<(Span, bool)>,
    /// How many of them are not.
    untaken: usize,
}

impl Directives {
    pub(crate) fn new() -> Self {
        let defined = ["fpc", "unix", "linux", "cpu64"].map(str::to_owned).into();
        Self {
            settings: Settings::default(),
            defined,
            conditions: Vec::new(),
            untaken: 0,
        }
    }

    pub(crate) fn is_skipping(&self) -> bool {
        self.untaken > 0
    }

    pub(crate) fn open_condition(&self) -> Option<Span> {
        self.conditions.last().map(|&(span, _)| span)
    }

    /// `text` is what follows the `$`.
    pub(crate) fn apply(&mut self, text: &str, span: Span) -> Result<(), Box<Diagnostic>> {
        let text = text.to_ascii_lowercase();
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (name, rest) = text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()));
        let argument = rest
            .trim_start()
            .split(|c| !is_word(c))
            .next()
            .unwrap_or_default();
        let refuse = |features| Err(Box::new(unsupported(features, span)));
        match name {
            "ifdef" | "ifndef" => {
                self.open(span, self.defined.contains(argument) == (name == "ifdef"))
            }
            "if" | "ifopt" => {
                let was_skipping = self.is_skipping();
                self.open(span, false);
                if !was_skipping {
                    return refuse("conditions other than `{$IFDEF}` and `{$IFNDEF}`");
                }
            }
            "else" | "endif" | "ifend" => {
                let (opening, taken) = self
                    .conditions
                    .pop()
                    .ok_or_else(|| mistakes::no_condition(name, span))?;
                self.untaken -= usize::from(!taken);
                if name == "else" {
                    self.open(opening, !taken);
                }
            }
            _ if self.is_skipping() => {}
            "define" => _ = self.defined.insert(argument.to_owned()),
            "undef" => _ = self.defined.remove(argument),
            "mode" => self.settings.is_borland = matches!(argument, "delphi" | "tp"),
            "assertions" => self
                .settings
                .assertions
                .0
                .push((span.start, argument == "on" || rest.contains('+'))),
            "booleval" => self
                .settings
                .full_evaluation
                .0
                .push((span.start, argument == "on")),
            "macro" if argument == "on" => return refuse("macros"),
            "i" | "include" if !rest.starts_with(['+', '-']) => return refuse("include files"),
            _ => {
                for letter in text.split(',') {
                    self.set_letter(letter.trim(), span);
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, span: Span, taken: bool) {
        self.untaken += usize::from(!taken);
        self.conditions.push((span, taken));
    }

    fn set_letter(&mut self, letter: &str, span: Span) {
        let (switch, sign) = match letter.as_bytes() {
            [b'b', sign @ (b'+' | b'-'), ..] => (&mut self.settings.full_evaluation, sign),
            [b'c', sign @ (b'+' | b'-'), ..] => (&mut self.settings.assertions, sign),
            _ => return,
        };
        switch.0.push((span.start, *sign == b'+'));
    }
}
