//! Statement labels, and the jumps to them.

use std::collections::BTreeMap;

use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::Span;

use super::Checker;
use super::blocks::BlockNumber;
use crate::mistakes;
use crate::syntax::{Action, Construct, ExprId, Statement, StatementKind as Syntax};
use crate::typed::{LabelId, StatementKind};

#[derive(Default)]
pub(super) struct Labels {
    defined: BTreeMap<u32, Definition>,
    /// Those that an `ASSIGN` names, and so that a variable can hold.
    assigned: Vec<u32>,
    jumps: Vec<Jump>,
    /// Whether control can have come here from further down.
    pub(super) has_passed_one: bool,
}

struct Definition {
    span: Span,
    symbol: SymbolId,
    target: Target,
    block: BlockNumber,
}

#[derive(Clone, Copy)]
enum Target {
    Code(LabelId),
    /// With the token of its text.
    Format(Span),
    Declaration,
}

struct Jump {
    number: u32,
    span: Span,
    block: BlockNumber,
}

impl<'a> Checker<'a> {
    /// A jump may go forward, so this is done before any statement is checked.
    pub(super) fn define_labels(&mut self, statements: &[Statement]) {
        for statement in statements {
            if let Syntax::Action(Action::AssignLabel { label, .. })
            | Syntax::If {
                action: Action::AssignLabel { label, .. },
                ..
            } = statement.kind
                && let Ok(number) = self.spelling(self.span_of(label)).parse()
            {
                self.scope.labels.assigned.push(number);
            }
            let Some(label) = statement.label else {
                continue;
            };
            if let Some(first) = self.scope.labels.defined.get(&label.number) {
                self.report(mistakes::duplicate_label(
                    label.number,
                    label.span,
                    first.span,
                ));
                continue;
            }
            let target = match statement.kind {
                Syntax::Format(text) => Target::Format(text),
                Syntax::Heading(_)
                | Syntax::Entry { .. }
                | Syntax::Specification(_)
                | Syntax::Data(_) => Target::Declaration,
                _ => Target::Code(self.new_label("label")),
            };
            let symbol = self.symbols.define(
                &label.number.to_string(),
                SymbolKind::Label,
                String::new(),
                label.span,
            );
            let definition = Definition {
                span: label.span,
                symbol,
                target,
                block: BlockNumber::default(),
            };
            self.scope.labels.defined.insert(label.number, definition);
        }
        self.scope.labels.assigned.sort_unstable();
        self.scope.labels.assigned.dedup();
    }

    pub(super) fn place_label(&mut self, statement: &Statement) {
        let Some(label) = statement.label else { return };
        // The end of an `IF` can be reached from outside it too.
        let is_outside = matches!(
            statement.kind,
            Syntax::Construct(Construct::EndIf | Construct::EndSelect)
        );
        let block = self.block_at_hand(is_outside);
        if let Some(definition) = self.scope.labels.defined.get_mut(&label.number)
            && let Target::Code(id) = definition.target
            && definition.span == label.span
        {
            definition.block = block;
            self.scope.labels.has_passed_one = true;
            self.emit(StatementKind::Label(id));
        }
    }

    /// The number, if a statement has that label.
    pub(super) fn label_number(&mut self, written: ExprId) -> Option<u32> {
        let span = self.span_of(written);
        let spelling = self.spelling(span);
        let found = spelling
            .parse()
            .ok()
            .and_then(|number| self.scope.labels.defined.get_key_value(&number));
        let Some((&number, definition)) = found else {
            return self.fail(mistakes::unknown_label(self.source.slice(span), span));
        };
        self.symbols[definition.symbol].uses.push(span);
        Some(number)
    }

    /// Whether the statement of that label has yet to come.
    pub(super) fn lies_ahead(&self, number: u32) -> bool {
        self.scope.labels.defined[&number].span.start > self.scope.span.start
    }

    pub(super) fn jump_target(&mut self, written: ExprId) -> Option<LabelId> {
        let number = self.label_number(written)?;
        let span = self.span_of(written);
        let Target::Code(label) = self.scope.labels.defined[&number].target else {
            return self.fail(mistakes::label_of_wrong_kind(
                number,
                "a statement that can run",
                span,
            ));
        };
        let block = self.block_at_hand(false);
        self.scope.labels.jumps.push(Jump {
            number,
            span,
            block,
        });
        Some(label)
    }

    pub(super) fn format_text(&mut self, written: ExprId) -> Option<&'a str> {
        let number = self.label_number(written)?;
        match self.scope.labels.defined[&number].target {
            Target::Format(text) => Some(self.spelling(text)),
            // A statement that is broken may have been meant as one.
            _ if self.scope.is_damaged || self.diagnostics.has_damage() => None,
            _ => self.fail(mistakes::label_of_wrong_kind(
                number,
                "a `FORMAT`",
                self.span_of(written),
            )),
        }
    }

    /// The labels that a variable can hold, where a jump can go.
    pub(super) fn assigned_targets(&self) -> Vec<(u32, LabelId)> {
        let targets = self.assigned().filter_map(|(number, target)| match target {
            Target::Code(label) => Some((number, label)),
            _ => None,
        });
        targets.collect()
    }

    pub(super) fn assigned_formats(&self) -> Vec<(u32, &'a str)> {
        let formats = self.assigned().filter_map(|(number, target)| match target {
            Target::Format(text) => Some((number, self.spelling(text))),
            _ => None,
        });
        formats.collect()
    }

    fn assigned(&self) -> impl Iterator<Item = (u32, Target)> {
        let labels = &self.scope.labels;
        labels
            .assigned
            .iter()
            .filter_map(|&number| Some((number, labels.defined.get(&number)?.target)))
    }

    pub(super) fn check_jumps(&mut self) {
        for jump in std::mem::take(&mut self.scope.labels.jumps) {
            let definition = &self.scope.labels.defined[&jump.number];
            if !self.scope.blocks.encloses(definition.block, jump.block) {
                self.report(mistakes::jump_into_block(jump.span, definition.span));
            }
        }
    }
}
