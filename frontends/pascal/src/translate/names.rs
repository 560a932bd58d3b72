//! What names mean.

use cranelift_entity::entity_impl;
use plc_frontend::mistakes::{duplicate_name, unknown_name, unsupported};
use plc_frontend::syntax::NodeId;
use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::{BlockId, FunctionId, Held, Span};

use super::Translator;
use super::routines::RoutineId;
use super::standard::{self, Intrinsic, Unit};
use super::values::Root;
use super::variables::VariableId;
use crate::types::{Known, Ty};
use crate::{mistakes, refusals};

#[derive(Clone)]
pub(super) enum Entity {
    /// Its declaration has had an error.
    Broken,
    Constant(Ty, Known),
    Type(Ty),
    Variable(VariableId),
    /// Under `with`.
    Field {
        record: Held,
        root: Root,
        index: usize,
        ty: Ty,
    },
    Routines(Vec<RoutineId>),
    Intrinsic(Intrinsic),
    Label(LabelId),
    Unit(Unit),
}

pub(super) struct Named {
    pub(super) entity: Entity,
    pub(super) symbol: SymbolId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LabelId(u32);
entity_impl!(LabelId);

pub(super) struct Label {
    pub(super) owner: FunctionId,
    pub(super) block: BlockId,
    pub(super) placed: Option<Span>,
    pub(super) first_jump: Option<Span>,
}

impl<'a> Translator<'a> {
    /// Declares a name in the innermost scope, unless that has it already.
    pub(super) fn declare(
        &mut self,
        span: Span,
        kind: SymbolKind,
        detail: String,
        entity: Entity,
    ) -> SymbolId {
        let (key, name) = (self.label_key(span), self.source.slice(span));
        let symbol = self.symbols.define(name, kind, detail, span);
        match self.scopes.get_innermost(key) {
            _ if key.is_empty() => self.lost_names += 1,
            Some(first) => {
                let first = self.symbols[first.symbol].definition;
                self.report(duplicate_name(name, span, first));
                // Either meaning may be the one that a use wants.
                self.scopes.declare(
                    key,
                    Named {
                        entity: Entity::Broken,
                        symbol,
                    },
                );
            }
            None => self.scopes.declare(key, Named { entity, symbol }),
        }
        symbol
    }

    /// The label `007` is the label `7`.
    pub(super) fn label_key(&self, name: Span) -> &'a str {
        let key = self.folded.get(name.range()).unwrap_or_default();
        &key[key
            .bytes()
            .take(key.len().saturating_sub(1))
            .take_while(|&digit| digit == b'0')
            .count()..]
    }

    pub(super) fn look_up(&mut self, name: NodeId) -> Entity {
        let (key, span) = (self.label_key(self.span(name)), self.span(name));
        if let Some(Named { entity, symbol }) = self.scopes.get(key) {
            self.symbols[*symbol].uses.push(span);
            return entity.clone();
        }
        let unit = || {
            Unit::named(key)
                .filter(|unit| self.units.contains(unit))
                .map(Entity::Unit)
        };
        unit()
            .or_else(|| self.standard_name(key))
            .unwrap_or_else(|| {
                self.report_unknown(name);
                Entity::Broken
            })
    }

    /// A later unit hides an earlier one.
    pub(super) fn standard_name(&mut self, key: &'a str) -> Option<Entity> {
        (0..self.units.len())
            .rev()
            .find_map(|index| self.name_in(self.units[index], key))
    }

    pub(super) fn report_unknown(&mut self, name: NodeId) {
        let (key, text, span) = (self.key(name), self.text(name), self.span(name));
        if !self.is_first_miss(key) {
            return;
        }
        let error =
            if let Some(unit) = standard::unit_of(key).filter(|unit| !self.units.contains(unit)) {
                mistakes::unit_not_used(text, unit.name(), span)
            } else if let Some(feature) = refusals::feature_of(key) {
                unsupported(feature, span)
            } else {
                let declared = self
                    .scopes
                    .visible()
                    .map(|(_, named)| self.symbols[named.symbol].name.as_str());
                let error = unknown_name(text, span, declared.chain(standard::names(&self.units)));
                let error = error.maybe_help(mistakes::foreign_name(key));
                match self.empty_unit {
                    Some(unit) => error.note(format!(
                        "plc has none of the names of the unit `{}`",
                        self.source.slice(unit)
                    )),
                    None => error,
                }
            };
        self.report(error);
    }

    /// An unknown name is reported once in each routine.
    pub(super) fn is_first_miss(&mut self, key: &'a str) -> bool {
        !key.is_empty()
            && !self.diagnostics.is_full()
            && !self.is_excused(key)
            && self.frame().unknown_names.insert(key)
    }

    /// Whether a syntax error may have cost the name its declaration.
    pub(super) fn is_excused(&mut self, key: &'a str) -> bool {
        if self.excused_names.contains(key) || self.diagnostics.damage_mentions(self.folded, key) {
            return true;
        }
        let is_lost = self.lost_names > 0;
        if is_lost {
            self.lost_names -= 1;
            self.excused_names.insert(key);
        }
        is_lost
    }

    pub(super) fn use_units(&mut self, units: NodeId) {
        for &name in self.tree.children(units) {
            match Unit::named(self.key(name)) {
                Some(unit) => self.units.push(unit),
                None if standard::is_empty_unit(self.key(name)) => {
                    _ = self.empty_unit.get_or_insert(self.span(name))
                }
                None => self.report(mistakes::unknown_unit(self.text(name), self.span(name))),
            }
        }
        // A clause that had to be mended may have lost any unit.
        let header = self
            .source
            .lines_around(Span::new(0..0).to(self.span(units).after()));
        if units.present().is_some()
            && self.diagnostics.has_errors()
            && self.diagnostics.is_damaged(header)
        {
            self.units.extend([Unit::SysUtils, Unit::Math, Unit::Crt]);
        }
    }
}
