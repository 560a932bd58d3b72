//! What is wrong with a program, and where.

use plc_middle::Span;
use strum::{EnumIter, IntoStaticStr};

use crate::limits::MOST_ERRORS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

/// The kind of a diagnostic. Its name is stable, unlike the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[rustfmt::skip]
pub enum Code {
    // Text and syntax.
    NotText, StrayCharacter, Unclosed, BadNumber, BadDirective, Syntax, Unsupported, UnsupportedWord, TooManyErrors,
    // Names and types.
    UnknownName, DuplicateName, WrongKindOfName, MissingBody, TypeMismatch, BadOperands, BadArguments, BadIndex,
    NotAssignable, NotConstant, BadConstant, BadType, BadControl, DuplicateCase,
    // The other files of a program.
    MissingFile, Cycle,
    // Stacks and staging.
    StackUnderflow, ReturnStack, NotKnownYet, StackEffect,
    // Warnings.
    Unused, Unset, OutOfRange, Truncation, Habit,
    // Limits of the compiler and of a target.
    TooLarge, TargetLimit,
    // Assembly.
    StrayText, UnknownInstruction, BadOperand, BadLabel, UndefinedLabel, BadMark, BadDeclaration, IllTyped,
    DuplicateLabel, UnreservedCell, StackLeak, FallsIntoRoutine, Pitfall, SavedForm,
    // A run.
    RunError, RunLimit, Interrupted, ValuesLeft, DecimalComma,
    // The command line, and a fault in plc.
    Usage, Io, Internal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    /// None for what concerns no place in the source.
    pub primary: Option<Label>,
    pub secondary: Vec<Label>,
    /// The calls that led to a run-time error, the innermost first.
    pub calls: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        let (secondary, calls, notes) = Default::default();
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            primary: None,
            secondary,
            calls,
            notes,
            help: None,
        }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(code, message)
        }
    }

    pub fn primary(self, span: Span, message: impl Into<String>) -> Self {
        Self {
            primary: (!span.is_none()).then(|| Label {
                span,
                message: message.into(),
            }),
            ..self
        }
    }

    pub fn secondary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.secondary.extend((!span.is_none()).then(|| Label {
            span,
            message: message.into(),
        }));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub fn maybe_help(self, help: Option<impl Into<String>>) -> Self {
        Self {
            help: help.map(Into::into).or(self.help),
            ..self
        }
    }

    /// The message, its notes and its help, a line each.
    pub fn with_advice(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}"));
        notes
            .chain(self.help.iter().map(|help| format!("\nhelp: {help}")))
            .fold(self.message.clone(), |text, line| text + &line)
    }

    pub fn span(&self) -> Span {
        self.primary.as_ref().map_or(Span::NONE, |label| label.span)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Gathers the diagnostics of one file, and drops those that only follow from an earlier one.
#[derive(Debug, Default)]
pub struct Diagnostics {
    found: Vec<Diagnostic>,
    errors: usize,
    /// Text that had to be guessed at.
    damage: Vec<Span>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_repeated = self.found.last() == Some(&diagnostic);
        if is_repeated
            || self.is_full()
            || (self.has_errors() && self.is_damaged(diagnostic.span()))
        {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        self.found.push(diagnostic);
    }

    /// Nothing that touches this text is reported from now on. An error must have been pushed for it.
    pub fn damage(&mut self, span: Span) {
        if !self.is_full() {
            self.damage.push(span);
        }
    }

    pub fn is_damaged(&self, span: Span) -> bool {
        self.damage
            .iter()
            .any(|damage| damage.start <= span.end && span.start <= damage.end)
    }

    pub fn has_damage(&self) -> bool {
        !self.damage.is_empty()
    }

    /// Whether a word stands in any damaged part of the file's text.
    pub fn damage_mentions(&self, text: &str, word: &str) -> bool {
        let parts = self
            .damage
            .iter()
            .filter_map(|damage| text.get(damage.range()));
        parts
            .flat_map(|part| part.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .any(|found| found == word)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether there are more errors than will be shown, so that looking for more is pointless.
    pub fn is_full(&self) -> bool {
        self.errors > MOST_ERRORS
    }

    /// In the order of the source. Errors hide the warnings, which may only follow from them, and a feature
    /// that is not supported hides the other errors.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        let is_full = self.is_full();
        let refuses = self
            .found
            .iter()
            .any(|found| found.code == Code::Unsupported);
        self.found.retain(|found| {
            self.errors == 0 || (found.is_error() && (!refuses || found.code == Code::Unsupported))
        });
        self.found.sort_by_key(|found| found.span().start);
        if refuses {
            let mut seen = std::collections::HashSet::new();
            self.found
                .retain(|found| seen.insert(found.message.clone()));
        } else if is_full {
            self.found.truncate(MOST_ERRORS);
            self.found.push(Diagnostic::error(
                Code::TooManyErrors,
                format!("stopped after {MOST_ERRORS} errors"),
            ));
        }
        self.found
    }
}
