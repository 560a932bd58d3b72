//! An open file, and what is known about it.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Arc;

use plc_driver::{Language, Program};
use plc_frontend::limits::LARGEST_SOURCE;
use plc_frontend::{Code, Conventions, Diagnostic, Finder, Source, Symbol, SymbolKind, Symbols};
use plc_middle::Span;
use plc_vm::Dialect;

use super::neighbours::{Neighbours, OpenTexts};

pub(super) struct Document {
    /// None for as long as the file is not known to be a program.
    pub(super) language: Option<Language>,
    pub(super) version: Option<i32>,
    /// Its name is the file's URI, as are those of the files that it includes.
    pub(super) source: Source,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) symbols: Symbols,
}

impl Document {
    /// `language_id` is what the editor calls its language.
    pub(super) fn unread(uri: &str, language_id: Option<&str>) -> Self {
        let path = uri.split(['?', '#']).next().unwrap_or(uri);
        Self {
            language: Language::of_path(Path::new(path)).or(language_id.and_then(Language::named)),
            version: None,
            source: Source::new(uri, String::new()),
            diagnostics: Vec::new(),
            symbols: Symbols::default(),
        }
    }

    pub(super) fn revise(&mut self, open: &OpenTexts) {
        let uri = self.source.name();
        let text = open.get(uri).map(ToString::to_string).unwrap_or_default();
        let finder =
            Neighbours::of(uri, open).map(|finder| -> Arc<dyn Finder> { Arc::new(finder) });
        let is_guessed = self.language.is_none();
        if is_guessed {
            self.language = Language::of_content(text.as_bytes()).unwrap_or_default();
        }
        self.source = Source::new(self.source.name(), text).with(Conventions {
            finder,
            ..Conventions::default()
        });
        self.diagnostics.clear();
        self.symbols = Symbols::default();
        // A fault in plc has been reported, and the next change may not meet it.
        let _ = panic::catch_unwind(AssertUnwindSafe(|| self.analyse()));
        // Prose can look like a program at a glance, but does not parse as one.
        if is_guessed && self.diagnostics.iter().any(is_malformed) {
            self.language = None;
            self.diagnostics.clear();
            self.symbols = Symbols::default();
        }
    }

    fn analyse(&mut self) {
        match self.language {
            _ if self.source.text().len() > LARGEST_SOURCE => {}
            Some(Language::Source(frontend)) => {
                let analysis = frontend.check(&self.source);
                self.diagnostics = analysis.diagnostics;
                self.symbols = analysis.symbols;
            }
            Some(Language::Assembly) => {
                self.diagnostics =
                    Program::inspect(&self.source, Dialect::of(self.source.text())).diagnostics;
                self.index_labels();
            }
            None => {}
        }
    }

    fn index_labels(&mut self) {
        let (definitions, uses): (Vec<_>, Vec<_>) =
            plc_vm::ewvm::label_mentions(self.source.text())
                .into_iter()
                .partition(|label| label.is_definition);
        let mut labels = HashMap::new();
        for label in definitions {
            let span = Span::new(label.span);
            labels.insert(
                label.name,
                self.symbols.define(
                    self.source.slice(span),
                    SymbolKind::Label,
                    "label".to_owned(),
                    span,
                ),
            );
        }
        for label in uses {
            if let Some(&symbol) = labels.get(&label.name) {
                self.symbols[symbol]
                    .uses
                    .push(Span::new(label.span.clone()))
            }
        }
    }

    /// Whether a change to that file may change what is known of this one.
    pub(super) fn depends_on(&self, uri: &str) -> bool {
        let lacks_file = self
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.code == Code::MissingFile);
        lacks_file || self.source.files().any(|file| file.name() == uri)
    }

    /// The text of this file that leads to a place, which may be in another.
    pub(super) fn own_place(&self, span: Span) -> Span {
        if span.is_none() {
            span
        } else {
            self.source.askers(span).last().unwrap_or(span)
        }
    }

    /// Those that the program defines.
    pub(super) fn own_symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols
            .0
            .values()
            .filter(|symbol| !symbol.definition.is_none())
    }

    /// With the place where it is named there. A cursor just after a name counts as on it.
    pub(super) fn symbol_at(&self, offset: u32) -> Option<(&Symbol, Span)> {
        let mentions = self.symbols.0.values().flat_map(|symbol| {
            symbol
                .uses
                .iter()
                .chain([&symbol.definition])
                .map(move |&span| (symbol, span))
        });
        mentions
            .filter(|(_, span)| span.start <= offset && offset <= span.end)
            .min_by_key(|(_, span)| span.end == offset)
    }

    pub(super) fn word_at(&self, offset: u32) -> Span {
        let (before, after) = self.source.text().split_at(offset as usize);
        let is_letter = |c: char| c.is_ascii_alphabetic();
        Span::new(
            before.trim_end_matches(is_letter).len()
                ..self.source.text().len() - after.trim_start_matches(is_letter).len(),
        )
    }
}

fn is_malformed(diagnostic: &Diagnostic) -> bool {
    use Code::{
        BadControl, BadOperand, StackUnderflow, StrayCharacter, StrayText, Syntax, Unclosed,
        UnknownInstruction,
    };
    let is_about_form = matches!(
        diagnostic.code,
        Syntax
            | StrayCharacter
            | Unclosed
            | BadControl
            | StackUnderflow
            | StrayText
            | UnknownInstruction
            | BadOperand
    );
    is_about_form && diagnostic.is_error()
}
