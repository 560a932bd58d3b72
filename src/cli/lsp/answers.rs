//! What is known about a file, in the protocol's terms.

use std::collections::HashSet;

use plc_driver::Language;
use plc_frontend::{Diagnostic, SymbolKind};
use plc_middle::Span;
use plc_vm::Dialect;
use serde_json::{Value, json};

use super::Document;

const KEYWORD: u8 = 14;

/// The protocol's numbers for it, as a symbol and as a completion.
fn numbers(kind: SymbolKind) -> (u8, u8) {
    match kind {
        SymbolKind::Variable => (13, 6),
        SymbolKind::Constant => (14, 21),
        SymbolKind::Type => (23, 22),
        SymbolKind::Field => (8, 5),
        SymbolKind::Routine => (12, 3),
        SymbolKind::Label => (20, 18),
    }
}

fn range(document: &Document, span: Span) -> Value {
    let position = |offset| {
        let (line, character) =
            document
                .source
                .wide_position(if span.is_none() { 0 } else { offset });
        json!({ "line": line, "character": character })
    };
    json!({ "start": position(span.start), "end": position(span.end) })
}

fn location(document: &Document, span: Span) -> Value {
    json!({ "uri": document.source.name(), "range": range(document, span) })
}

pub(super) fn diagnostics(document: &Document) -> Vec<Value> {
    let convert = |diagnostic: &Diagnostic| {
        let related = diagnostic.secondary.iter().map(
            |label| json!({ "location": location(document, label.span), "message": label.message }),
        );
        json!({
            "range": range(document, diagnostic.span()),
            "severity": if diagnostic.is_error() { 1 } else { 2 },
            "code": <&str>::from(diagnostic.code),
            "source": "plc",
            "message": diagnostic.with_advice(),
            "relatedInformation": related.collect::<Vec<_>>(),
        })
    };
    document.diagnostics.iter().map(convert).collect()
}

pub(super) fn hover(document: &Document, offset: u32, _: &Value) -> Option<Value> {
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
    Some(
        json!({ "contents": { "kind": "markdown", "value": text }, "range": range(document, span) }),
    )
}

pub(super) fn definition(document: &Document, offset: u32, _: &Value) -> Option<Value> {
    Some(document.symbol_at(offset)?.0.definition)
        .filter(|span| !span.is_none())
        .map(|span| location(document, span))
}

pub(super) fn references(document: &Document, offset: u32, params: &Value) -> Option<Value> {
    let (symbol, _) = document.symbol_at(offset)?;
    let definition = (params["context"]["includeDeclaration"] == true).then_some(symbol.definition);
    let mut spans: Vec<_> = symbol
        .uses
        .iter()
        .copied()
        .chain(definition)
        .filter(|span| !span.is_none())
        .collect();
    spans.sort_unstable();
    spans.dedup();
    Some(
        spans
            .into_iter()
            .map(|span| location(document, span))
            .collect(),
    )
}

pub(super) fn symbols(document: &Document, _: u32, _: &Value) -> Option<Value> {
    let symbols = document.own_symbols().map(|symbol| {
        let range = range(document, symbol.definition);
        json!({ "name": symbol.name, "detail": symbol.detail, "kind": numbers(symbol.kind).0, "range": range, "selectionRange": range })
    });
    Some(symbols.collect())
}

/// Of the names that are alike, the one defined last before the cursor is offered.
pub(super) fn completion(document: &Document, offset: u32, _: &Value) -> Option<Value> {
    let mut own: Vec<_> = document
        .own_symbols()
        .filter(|symbol| symbol.definition.end != offset)
        .collect();
    own.sort_by_key(|symbol| offset.wrapping_sub(symbol.definition.start));
    let own = own.into_iter().map(|symbol| {
        (
            symbol.name.as_str(),
            numbers(symbol.kind).1,
            symbol.detail.as_str(),
        )
    });
    let built_in: Vec<_> = match document.language? {
        Language::Source(frontend) => frontend
            .words()
            .into_iter()
            .map(|word| (word, KEYWORD, ""))
            .collect(),
        Language::Assembly => plc_vm::meanings(Dialect::of(document.source.text()))
            .map(|(name, effect, _)| (name, KEYWORD, effect))
            .collect(),
    };
    let mut offered = HashSet::new();
    let items = own
        .chain(built_in)
        .filter(|&(label, ..)| offered.insert(label));
    Some(
        items
            .map(|(label, kind, detail)| json!({ "label": label, "kind": kind, "detail": detail }))
            .collect(),
    )
}
