//! Labels and `goto`.
//!
//! A jump out of a routine names its label in a variable of the label's routine, and then unwinds:
//!
//! ```text
//! procedure Fail; begin goto 99 end;      =>      procedure Fail; begin landing := 1; unwind end;
//! ```
//!
//! That variable is captured like any other, so it is the one of the right activation.

use plc_frontend::SymbolKind;
use plc_frontend::mistakes::wrong_kind_of_name;
use plc_middle::Span;

use super::Checker;
use super::names::Entity;
use super::statements::NOTHING;
use super::values::Value;
use crate::mistakes;
use crate::syntax::{self, Name};
use crate::typed::{LabelId, Landing, RoutineId, StatementKind, VariableKind};
use crate::types::Ty;

pub(super) struct Label {
    owner: RoutineId,
    declared: Span,
    placed: Option<Site>,
    /// From its own routine.
    jumps: Vec<Site>,
    /// The first from a routine within.
    long_jump: Option<Span>,
}

struct Site {
    span: Span,
    /// The innermost part of a `try` around it, or else any other.
    enclosure: Option<Enclosure>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enclosure {
    /// One part of a `try`, which no jump may enter or leave.
    Guarded(Span),
    /// A `for` or a `with`, whose hidden values a jump from another routine would not find.
    Stateful,
}

impl Site {
    fn guard(&self) -> Option<Enclosure> {
        self.enclosure
            .filter(|&enclosure| enclosure != Enclosure::Stateful)
    }
}

impl Checker<'_> {
    pub(super) fn enclosed<T>(
        &mut self,
        enclosure: Enclosure,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.frame().enclosures.push(enclosure);
        let checked = check(self);
        self.frame().enclosures.pop();
        checked
    }

    fn site(&mut self, span: Span) -> Site {
        let all = &self.frame().enclosures;
        let guard = all
            .iter()
            .rfind(|&&enclosure| enclosure != Enclosure::Stateful);
        Site {
            span,
            enclosure: guard.or(all.last()).copied(),
        }
    }

    pub(super) fn label_declaration(&mut self, names: &[Name], declaration: Span) {
        self.excuse_if_mended(declaration);
        for name in names {
            let label = self.labels.push(Label {
                owner: self.routine(),
                declared: name.span,
                placed: None,
                jumps: Vec::new(),
                long_jump: None,
            });
            self.frame().labels.push(label);
            self.declare(
                name.span,
                SymbolKind::Label,
                "label".to_owned(),
                Entity::Label(label),
            );
        }
    }

    fn label(&mut self, Name { span }: Name) -> Option<LabelId> {
        let key = self.key(span);
        if self.scopes.get(key).is_none() {
            if self.is_first_miss(key) {
                self.report(mistakes::label_not_declared(self.text(span), span));
            }
            return None;
        }
        match self.look_up(span) {
            Entity::Label(label) => return Some(label),
            Entity::Broken => {}
            other => {
                let is = self.meaning(other, span).kind_of_name();
                self.report(wrong_kind_of_name(self.text(span), span, is, "a label"));
            }
        }
        None
    }

    pub(super) fn goto(&mut self, name: Name, span: Span) -> StatementKind {
        self.note_early_exit();
        let Some(label) = self.label(name) else {
            return NOTHING;
        };
        if self.labels[label].owner != self.routine() {
            self.labels[label].long_jump.get_or_insert(name.span);
            return self.long_jump(label, span);
        }
        let site = self.site(name.span);
        self.labels[label].jumps.push(site);
        StatementKind::Goto(label)
    }

    fn long_jump(&mut self, label: LabelId, span: Span) -> StatementKind {
        let owner = self.labels[label].owner;
        let mut landing = self.typed.routines[owner]
            .landing
            .take()
            .unwrap_or_else(|| {
                let kind = if owner == RoutineId::MAIN {
                    VariableKind::Global
                } else {
                    VariableKind::Local
                };
                Landing {
                    variable: self.new_variable_of(owner, "", Span::NONE, Ty::INTEGER, kind),
                    labels: Vec::new(),
                }
            });
        let position = landing
            .labels
            .iter()
            .position(|&known| known == label)
            .unwrap_or_else(|| {
                landing.labels.push(label);
                landing.labels.len() - 1
            });
        let variable = self.variable(landing.variable, span);
        self.typed.routines[owner].landing = Some(landing);
        let choose = self.assignment(variable, Value::integer(position as i64 + 1, span), span);
        let unwind = self.add_statement(StatementKind::Unwind, span);
        StatementKind::Sequence(vec![choose, unwind])
    }

    pub(super) fn labelled(&mut self, name: Name, statement: syntax::StatementId) -> StatementKind {
        let label = self.label(name);
        let text = self.text(name.span);
        if let Some(label) = label {
            let site = self.site(name.span);
            if self.labels[label].owner != self.routine() {
                self.report(mistakes::label_of_other_block(
                    text,
                    name.span,
                    self.labels[label].declared,
                ));
            } else if let Some(first) = self.labels[label].placed.replace(site) {
                self.report(mistakes::label_placed_twice(text, name.span, first.span));
            }
        }
        let statement = self.statement(statement);
        label.map_or(NOTHING, |label| StatementKind::Labelled {
            label,
            statement,
        })
    }

    /// At the end of their block.
    pub(super) fn check_labels(&mut self) {
        for label in std::mem::take(&mut self.frame().labels) {
            let label = &self.labels[label];
            let first_jump = label
                .long_jump
                .or(label.jumps.first().map(|jump| jump.span));
            let error = match (&label.placed, label.long_jump) {
                (None, _) if self.diagnostics.has_errors() => None,
                (None, _) => {
                    let needing = first_jump.or(self.is_iso().then_some(label.declared));
                    needing.map(|span| mistakes::label_not_placed(self.text(span), span))
                }
                (Some(placed), Some(jump)) if placed.enclosure.is_some() => {
                    Some(mistakes::jump_into_statement(jump, placed.span))
                }
                (Some(placed), _) => {
                    let crossing = label
                        .jumps
                        .iter()
                        .find(|jump| jump.guard() != placed.guard());
                    crossing.map(|jump| mistakes::jump_across_try(jump.span, placed.span))
                }
            };
            if let Some(error) = error {
                self.report(error);
            }
        }
    }
}
