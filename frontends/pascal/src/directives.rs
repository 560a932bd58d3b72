//! Compiler directives, and what they leave for the later stages.

use std::collections::HashSet;

use plc_frontend::Diagnostic;
use plc_frontend::mistakes::unsupported;
use plc_middle::Span;

use crate::dialect::Dialect;
use crate::mistakes;

/// What the lexer learns besides the tokens.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) dialect: Dialect,
    /// `{$I-}`
    pub(crate) tolerant_io: Switch,
    /// `{$H-}`, which changes only what `SizeOf` says.
    pub(crate) short_strings: Switch,
    pub(crate) full_evaluation: Switch,
    pub(crate) assertions: Switch,
    /// The end of each heading that is marked `overload`.
    pub(crate) overloads: HashSet<u32>,
    /// Whether a comment or a condition that is never closed hides the rest of the file.
    pub(crate) ends_early: bool,
    /// Whether an included file could not be read.
    pub(crate) lacks_file: bool,
}

impl Settings {
    fn switches(&mut self) -> [&mut Switch; 4] {
        [
            &mut self.tolerant_io,
            &mut self.short_strings,
            &mut self.full_evaluation,
            &mut self.assertions,
        ]
    }

    /// For text that goes on at another offset, in an included file or after one.
    pub(crate) fn carry_to(&mut self, offset: u32) {
        for switch in self.switches() {
            let is_on = switch.0.last().is_some_and(|&(_, on)| on);
            switch.0.push((offset, is_on));
        }
    }

    /// Once all the text is read.
    pub(crate) fn sort(&mut self) {
        for switch in self.switches() {
            switch.0.sort_by_key(|&(place, _)| place);
        }
    }
}

/// What the lexer must do for a directive.
pub(crate) enum Request<'a> {
    Nothing,
    Include(&'a str),
    Report(Box<Diagnostic>),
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
    pub(crate) fn new(dialect: Dialect) -> Self {
        let defined = ["fpc", "unix", "linux", "cpu64"].map(str::to_owned).into();
        Self {
            settings: Settings {
                dialect,
                ..Settings::default()
            },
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
    pub(crate) fn apply<'a>(&mut self, written: &'a str, span: Span) -> Request<'a> {
        let text = written.to_ascii_lowercase();
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (name, rest) = text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()));
        let argument = rest
            .trim_start()
            .split(|c| !is_word(c))
            .next()
            .unwrap_or_default();
        let refuse = |features| Request::Report(unsupported(features, span).into());
        let is_on = argument == "on" || rest.trim_start().starts_with('+');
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
                let Some((opening, taken)) = self.conditions.pop() else {
                    return Request::Report(mistakes::no_condition(name, span).into());
                };
                self.untaken -= usize::from(!taken);
                if name == "else" {
                    self.open(opening, !taken);
                }
            }
            _ if self.is_skipping() => {}
            "define" => _ = self.defined.insert(argument.to_owned()),
            "undef" => _ = self.defined.remove(argument),
            "mode" => return self.set_mode(argument, span),
            "assertions" => return self.set_switch('c', is_on, span),
            "booleval" => return self.set_switch('b', is_on, span),
            "iochecks" => return self.set_switch('i', is_on, span),
            "longstrings" => return self.set_switch('h', is_on, span),
            "rangechecks" => return self.set_switch('r', is_on, span),
            "overflowchecks" => return self.set_switch('q', is_on, span),
            "macro" if is_on => return refuse("macros"),
            "i" | "include" if !rest.starts_with(['+', '-']) => {
                return match written[name.len()..].trim().trim_matches(['\'', '"']) {
                    name if name.starts_with('%') => refuse("the compiler's variables"),
                    name => Request::Include(name),
                };
            }
            _ => return self.set_letters(&text, span),
        }
        Request::Nothing
    }

    fn set_mode(&mut self, name: &str, span: Span) -> Request<'static> {
        let dialect = match name {
            "default" => Dialect::Fpc,
            "delphiunicode" => Dialect::Delphi,
            "extendedpascal" => Dialect::Iso,
            _ if let Ok(dialect) = name.parse() => dialect,
            _ => return Request::Report(mistakes::unknown_mode(name, span).into()),
        };
        self.settings.dialect = dialect;
        self.settings
            .short_strings
            .0
            .push((span.start, dialect != Dialect::Delphi));
        Request::Nothing
    }

    fn open(&mut self, span: Span, taken: bool) {
        self.untaken += usize::from(!taken);
        self.conditions.push((span, taken));
    }

    /// As in `{$R+,I-}`.
    fn set_letters(&mut self, text: &str, span: Span) -> Request<'static> {
        let mut request = Request::Nothing;
        for part in text.split(',') {
            if let &[letter, sign @ (b'+' | b'-'), ..] = part.trim().as_bytes()
                && let warning @ Request::Report(_) =
                    self.set_switch(letter.into(), sign == b'+', span)
            {
                request = warning;
            }
        }
        request
    }

    fn set_switch(&mut self, letter: char, is_on: bool, span: Span) -> Request<'static> {
        let settings = &mut self.settings;
        match letter {
            'b' => settings.full_evaluation.0.push((span.start, is_on)),
            'c' => settings.assertions.0.push((span.start, is_on)),
            'i' => settings.tolerant_io.0.push((span.start, !is_on)),
            'h' => settings.short_strings.0.push((span.start, !is_on)),
            _ => {}
        }
        let kept = match letter {
            'r' if !is_on => "ranges are always checked",
            'q' if !is_on => "overflow is always checked",
            'h' if !is_on => "a plain string never has a limit",
            _ => return Request::Nothing,
        };
        Request::Report(mistakes::directive_not_obeyed(kept, span).into())
    }
}
