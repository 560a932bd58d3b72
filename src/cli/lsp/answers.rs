//! What is known about a file, in the protocol's terms.

use std::collections::HashSet;

use lsp_types::{
    CompletionItem, CompletionItemKind, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, DocumentSymbol, Hover, HoverContents, MarkupContent, MarkupKind,
    NumberOrString, Position, Range,
};
use plc_driver::Language;
use plc_frontend::{Label, Symbol, SymbolKind};
use plc_middle::Span;
use plc_vm::Dialect;
use serde::Serialize;

use super::Document;

/// With the URI as the editor spelt it.
#[derive(PartialEq, Serialize)]
pub(super) struct Location<'a> {
    uri: &'a str,
    range: Range,
}

/// As a symbol, and as a completion.
fn kinds(kind: SymbolKind) -> (lsp_types::SymbolKind, CompletionItemKind) {
    use lsp_types::SymbolKind as Kind;
    match kind {
        SymbolKind::Variable => (Kind::VARIABLE, CompletionItemKind::VARIABLE),
        SymbolKind::Constant => (Kind::CONSTANT, CompletionItemKind::CONSTANT),
        SymbolKind::Type => (Kind::STRUCT, CompletionItemKind::STRUCT),
        SymbolKind::Field => (Kind::FIELD, CompletionItemKind::FIELD),
        SymbolKind::Routine => (Kind::FUNCTION, CompletionItemKind::FUNCTION),
        SymbolKind::Label => (Kind::KEY, CompletionItemKind::REFERENCE),
    }
}

fn range(document: &Document, span: Span) -> Range {
    if span.is_none() {
        return Range::default();
    }
    let position = |offset| {
        let (line, character) = document.source.wide_position(offset);
        Position::new(line as u32, character as u32)
    };
    Range::new(
        position(span.start),
        position(document.source.within_one_file(span).end),
    )
}

fn location(document: &Document, span: Span) -> Location<'_> {
    Location {
        uri: document.source.file_at(span.start).name(),
        range: range(document, span),
    }
}

pub(super) fn diagnostics(document: &Document) -> Vec<Diagnostic> {
    let related = |label: &Label| {
        let uri = location(document, label.span).uri.parse().ok()?;
        let location = lsp_types::Location::new(uri, range(document, label.span));
        Some(DiagnosticRelatedInformation {
            location,
            message: label.message.clone(),
        })
    };
    // An error in another file is shown where this one asks for that file. Its warnings are its own.
    let is_own = |diagnostic: &plc_frontend::Diagnostic| {
        document.own_place(diagnostic.span()) == diagnostic.span()
    };
    let elsewhere = |diagnostic: &plc_frontend::Diagnostic| {
        let message = "the error is here".to_owned();
        (!is_own(diagnostic)).then(|| Label {
            span: diagnostic.span(),
            message,
        })
    };
    let convert = |diagnostic: &plc_frontend::Diagnostic| Diagnostic {
        range: range(document, document.own_place(diagnostic.span())),
        severity: Some(if diagnostic.is_error() {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: Some(NumberOrString::String(
            <&str>::from(diagnostic.code).to_owned(),
        )),
        source: Some("plc".to_owned()),
        message: diagnostic.with_advice(),
        related_information: Some(
            elsewhere(diagnostic)
                .iter()
                .chain(&diagnostic.secondary)
                .filter_map(related)
                .collect(),
        ),
        ..Diagnostic::default()
    };
    let shown = document
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error() || is_own(diagnostic));
    shown.map(convert).collect()
}

pub(super) fn hover(document: &Document, offset: u32) -> Option<Hover> {
    let (text, span) = match document.symbol_at(offset) {
        Some((symbol, span)) => {
            let between = if symbol.detail.starts_with('(') {
                " "
            } else {
                ": "
            };
            (
                format!("```\n{}{between}{}\n```", symbol.name, symbol.detail),
                span,
            )
        }
        None if matches!(document.language?, Language::Assembly) => {
            let word = document.word_at(offset);
            let (name, effect, meaning) = plc_vm::meanings(Dialect::of(document.source.text()))
                .find(|row| row.0.eq_ignore_ascii_case(document.source.slice(word)))?;
            (format!("```\n{name} ( {effect} )\n```\n{meaning}"), word)
        }
        None => return None,
    };
    let contents = HoverContents::Markup(MarkupContent {
        kind: MarkupKind::Markdown,
        value: text,
    });
    Some(Hover {
        contents,
        range: Some(range(document, span)),
    })
}

pub(super) fn definition(document: &Document, offset: u32) -> Option<Location<'_>> {
    let (symbol, _) = document.symbol_at(offset)?;
    (!symbol.definition.is_none()).then(|| location(document, symbol.definition))
}

/// A unit does not know who uses it, so each open program that has the symbol is asked too.
pub(super) fn references<'a>(
    document: &'a Document,
    open: impl Iterator<Item = &'a Document>,
    offset: u32,
    with_definition: bool,
) -> Option<Vec<Location<'a>>> {
    let (symbol, _) = document.symbol_at(offset)?;
    let defined = location(document, symbol.definition);
    let mut namesakes = vec![(document, symbol)];
    for other in open {
        let is_same =
            |own: &&Symbol| own.name == symbol.name && location(other, own.definition) == defined;
        namesakes.extend(other.own_symbols().filter(is_same).map(|own| (other, own)));
    }
    let mut places = Vec::new();
    for (owner, symbol) in namesakes {
        let spans = symbol
            .uses
            .iter()
            .chain(with_definition.then_some(&symbol.definition));
        places.extend(
            spans
                .filter(|span| !span.is_none())
                .map(|&span| location(owner, span)),
        );
    }
    places.sort_by_key(|place| (place.uri, place.range.start));
    places.dedup();
    Some(places)
}

pub(super) fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    let convert = |symbol: &Symbol| {
        let range = range(document, symbol.definition);
        #[expect(deprecated, reason = "the field has no default")]
        DocumentSymbol {
            name: symbol.name.clone(),
            detail: Some(symbol.detail.clone()),
            kind: kinds(symbol.kind).0,
            tags: None,
            deprecated: None,
            range,
            selection_range: range,
            children: None,
        }
    };
    let is_here = |symbol: &&Symbol| document.source.span().contains(symbol.definition);
    document
        .own_symbols()
        .filter(is_here)
        .map(convert)
        .collect()
}

/// Of the names that are alike, the one defined last before the cursor is offered.
pub(super) fn completion(document: &Document, offset: u32) -> Option<Vec<CompletionItem>> {
    let item = |label: &str, kind, detail: &str| CompletionItem {
        kind: Some(kind),
        ..CompletionItem::new_simple(label.to_owned(), detail.to_owned())
    };
    let mut own: Vec<_> = document
        .own_symbols()
        .filter(|symbol| symbol.definition.end != offset)
        .collect();
    own.sort_by_key(|symbol| offset.wrapping_sub(symbol.definition.start));
    let mut items: Vec<_> = own
        .iter()
        .map(|symbol| item(&symbol.name, kinds(symbol.kind).1, &symbol.detail))
        .collect();
    match document.language? {
        Language::Source(frontend) => {
            items.extend(
                frontend
                    .words()
                    .into_iter()
                    .map(|word| item(word, CompletionItemKind::KEYWORD, "")),
            );
        }
        Language::Assembly => {
            let meanings = plc_vm::meanings(Dialect::of(document.source.text()));
            items.extend(
                meanings.map(|(name, effect, _)| item(name, CompletionItemKind::KEYWORD, effect)),
            );
        }
    }
    let mut offered = HashSet::new();
    items.retain(|item| offered.insert(item.label.clone()));
    Some(items)
}
