//! What names mean, and what is said of those that mean nothing.

use std::collections::HashSet;

use plc_frontend::mistakes::{duplicate_name, unknown_name, unsupported};
use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::Span;

use super::Checker;
use super::routines::OverloadId;
use super::units::UnitId;
use super::values::Root;
use crate::standard::{Intrinsic, Unit};
use crate::typed::{ExprId, LabelId, VariableId};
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
        record: ExprId,
        root: Root,
        index: usize,
        ty: Ty,
    },
    Routines(Vec<OverloadId>),
    Intrinsic(Intrinsic),
    Label(LabelId),
    Unit(UnitId),
}

#[derive(Clone)]
pub(super) struct Named {
    pub(super) entity: Entity,
    pub(super) symbol: SymbolId,
}

/// The unknown names that are not reported, since a syntax error may have cost them their
/// declarations.
#[derive(Default)]
pub(super) struct Excuses<'a> {
    /// One for each declaration that was too broken to be sure of its names.
    pub(super) unclaimed: usize,
    names: HashSet<&'a str>,
}

impl<'a> Checker<'a> {
    /// Declares a name in the innermost scope, unless that has it already.
    pub(super) fn declare(
        &mut self,
        name: Span,
        kind: SymbolKind,
        detail: String,
        entity: Entity,
    ) -> SymbolId {
        let key = self.key(name);
        let symbol = self.symbols.define(self.text(name), kind, detail, name);
        match self.scopes.get_innermost(key) {
            _ if key.is_empty() => self.excuses.unclaimed += 1,
            _ if key == "nil" => self.report(crate::mistakes::nil_as_name(name)),
            Some(first) => {
                let first = self.symbols[first.symbol].definition;
                self.report(duplicate_name(self.text(name), name, first));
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

    pub(super) fn look_up(&mut self, name: Span) -> Entity {
        let key = self.key(name);
        if let Some(Named { entity, symbol }) = self.scopes.get(key) {
            self.symbols[*symbol].uses.push(name);
            return entity.clone();
        }
        let mut imported = self.imported(name).into_iter();
        match imported.next() {
            Some(Entity::Routines(mut overloads)) => {
                for entity in imported {
                    if let Entity::Routines(more) = entity {
                        overloads.extend(more);
                    }
                }
                Entity::Routines(overloads)
            }
            Some(entity) => entity,
            None if let Some(unit) = self.unit_named(key) => Entity::Unit(unit),
            None => {
                self.report_unknown(name);
                Entity::Broken
            }
        }
    }

    /// Whether it is routines that leave those of their name in outer scopes and other units visible.
    pub(super) fn is_overloadable(&self, entity: &Entity) -> bool {
        let is_marked = |&id: &OverloadId| {
            self.overloads[id]
                .declared()
                .is_none_or(|declared| declared.is_marked)
        };
        matches!(entity, Entity::Routines(overloads) if overloads.iter().any(is_marked))
    }

    fn report_unknown(&mut self, name: Span) {
        let key = self.key(name);
        let text = self.text(name);
        if !self.is_first_miss(key) {
            return;
        }
        if let Some(unit) = Unit::declaring(key)
            && !self.units.has(unit)
        {
            return self.report(mistakes::unit_not_used(text, unit.name(), name));
        }
        if let Some(unit) = self.unused_unit_with(key) {
            return self.report(mistakes::unit_not_used(text, unit, name));
        }
        if let Some(unit) = refusals::unit_lacking(key) {
            return self.report(mistakes::name_not_supported(text, unit, name));
        }
        if let Some(feature) = refusals::feature_of(key) {
            return self.report(unsupported(feature, name));
        }
        let declared = self
            .scopes
            .visible()
            .map(|(_, named)| self.symbols[named.symbol].name.as_str());
        let error = unknown_name(text, name, declared.chain(self.units.names()));
        self.report(error.maybe_help(mistakes::foreign_name(key)));
    }

    /// An unknown name is reported once in each routine.
    pub(super) fn is_first_miss(&mut self, key: &'a str) -> bool {
        !key.is_empty()
            && !self.diagnostics.is_full()
            && !self.is_excused(key)
            && self.frame().unknown_names.insert(key)
    }

    pub(super) fn is_excused(&mut self, key: &'a str) -> bool {
        if self.excuses.names.contains(key) || self.diagnostics.damage_mentions(self.folded, key) {
            return true;
        }
        if self.excuses.unclaimed == 0 {
            return false;
        }
        self.excuses.unclaimed -= 1;
        self.excuses.names.insert(key)
    }

    /// Says whether a declaration had to be mended, and so may have lost a name.
    pub(super) fn excuse_if_mended(&mut self, declaration: Span) -> bool {
        let is_mended = self.diagnostics.is_damaged(declaration);
        self.excuses.unclaimed += usize::from(is_mended);
        is_mended
    }
}
