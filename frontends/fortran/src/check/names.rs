//! The names of a unit: their types, declared or implicit, and their roles.

use cranelift_entity::EntityRef;
use plc_frontend::limits::LARGEST_VARIABLE;
use plc_frontend::mistakes::{duplicate_name, variable_too_large};
use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::Span;

use super::Checker;
use crate::mistakes;
use crate::syntax;
use crate::typed::{
    EntryId, ExprId, ExprKind, Place, Storage, Type, UnitKind, Variable, VariableId,
};

/// A type as it is declared.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Declared {
    pub(super) ty: Type,
    /// As in [`Variable::length`].
    pub(super) length: Option<i64>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    /// A variable, or a name whose first use has yet to show what it is.
    #[default]
    Data,
    Constant(ExprId),
    External,
    Intrinsic,
    /// A statement function, by its number in the unit.
    Formula(usize),
}

/// What only the checker needs to know of a name.
#[derive(Clone, Default)]
pub(super) struct Facts<'a> {
    pub(super) role: Role,
    /// Where it was given its type, or first needed one.
    pub(super) typed_at: Option<Span>,
    pub(super) is_implicit: bool,
    /// They may use names whose types are declared later, so they wait.
    pub(super) bounds: Option<&'a [syntax::ExprId]>,
    pub(super) is_result: bool,
    pub(super) is_saved: bool,
    /// Whether it has been used as a variable.
    pub(super) is_used: bool,
    /// Whether a statement of its own unit stores to it.
    pub(super) is_assigned: bool,
    /// Whether it may have got a value by now, in that way or another.
    pub(super) may_be_set: bool,
    /// The first read before that, and whether no jump could have come between.
    pub(super) early_read: Option<(Span, bool)>,
    symbol: Option<SymbolId>,
}

impl Declared {
    pub(super) fn plain(ty: Type) -> Self {
        Self {
            ty,
            length: (ty == Type::Character).then_some(1),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn use_default_letters(&mut self) {
        for (letter, implicit) in ('A'..='Z').zip(&mut self.scope.implicit) {
            let ty = if ('I'..='N').contains(&letter) {
                Type::INTEGER
            } else {
                Type::REAL
            };
            *implicit = Some(Declared::plain(ty));
        }
    }

    /// The name at this token. To mention a name is to declare it.
    pub(super) fn variable(&mut self, token: Span) -> VariableId {
        let name = self.spelling(token);
        if let Some(&known) = self.scope.names.get(name) {
            if let Some(symbol) = self.facts[known].symbol {
                self.symbols[symbol].uses.push(token);
            }
            return known;
        }
        let variable = self.new_variable(name, token);
        self.facts[variable].symbol =
            Some(
                self.symbols
                    .define(name, SymbolKind::Variable, String::new(), token),
            );
        self.scope.names.insert(name, variable);
        variable
    }

    /// One that no name leads to yet.
    pub(super) fn new_variable(&mut self, name: &str, span: Span) -> VariableId {
        self.program.variables.push(Variable {
            name: name.to_owned(),
            span,
            ty: Type::Error,
            length: None,
            dimensions: Vec::new(),
            storage: Storage::Automatic,
            is_lent: false,
        })
    }

    /// Like [`Self::new_variable`], with its type.
    pub(super) fn hidden_variable(
        &mut self,
        name: &str,
        declared: Declared,
        span: Span,
    ) -> VariableId {
        let variable = self.new_variable(name, span);
        self.give_type(variable, declared, span);
        self.facts[variable].may_be_set = true;
        variable
    }

    /// Runs `check` while the name means another variable.
    pub(super) fn shadowing<T>(
        &mut self,
        names: &[(&'a str, VariableId)],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer: Vec<_> = names
            .iter()
            .map(|&(name, inner)| (name, self.scope.names.insert(name, inner)))
            .collect();
        let result = check(self);
        for (name, outer) in outer.into_iter().rev() {
            match outer {
                Some(outer) => self.scope.names.insert(name, outer),
                None => self.scope.names.shift_remove(name),
            };
        }
        result
    }

    /// The routine of that name, whose symbol then has this use.
    pub(super) fn entry_named(&mut self, token: Span) -> Option<EntryId> {
        let entry = *self.entries.get(self.spelling(token))?;
        self.symbols[SymbolId::new(entry.index())].uses.push(token);
        Some(entry)
    }

    pub(super) fn give_type(&mut self, variable: VariableId, declared: Declared, at: Span) {
        let own = &self.program.variables[variable];
        if let Some(first) = self.facts[variable].typed_at
            && !(self.facts[variable].is_implicit && own.ty == declared.ty)
        {
            let error = match self.facts[variable].is_implicit {
                true => mistakes::typed_too_late(&own.name, own.ty, at, first),
                false => duplicate_name(&own.name, at, first),
            };
            return self.report(error);
        }
        self.facts[variable].typed_at = Some(at);
        self.facts[variable].is_implicit = false;
        self.program.variables[variable].ty = declared.ty;
        self.program.variables[variable].length = declared.length;
    }

    /// A name with no type yet gets that of its first letter.
    pub(super) fn type_of(&mut self, variable: VariableId, used_at: Span) -> Declared {
        if self.facts[variable].typed_at.is_none() {
            let name = self.program.variables[variable].name.clone();
            let by_letter = name
                .bytes()
                .next()
                .and_then(|letter| self.scope.implicit[usize::from(letter - b'A')]);
            let is_lost = self.scope.is_damaged || name.is_empty();
            if by_letter.is_none() && !is_lost {
                let known = self
                    .scope
                    .names
                    .keys()
                    .copied()
                    .filter(|&other| other != name);
                self.diagnostics
                    .push(mistakes::no_type(&name, used_at, known));
            }
            let declared = by_letter.unwrap_or(Declared::plain(Type::Error));
            self.give_type(variable, declared, used_at);
            self.facts[variable].is_implicit = true;
        }
        let own = &self.program.variables[variable];
        Declared {
            ty: own.ty,
            length: own.length,
        }
    }

    pub(super) fn note_read(&mut self, variable: VariableId, span: Span) {
        let is_straight = !self.scope.labels.has_passed_one && !self.is_in_loop();
        let facts = &mut self.facts[variable];
        if !facts.may_be_set && facts.early_read.is_none() {
            facts.early_read = Some((span, is_straight));
        }
    }

    pub(super) fn finish_variable(&mut self, id: VariableId) {
        let span = self.program.variables[id].span;
        let Facts {
            role,
            is_used,
            is_result,
            ..
        } = self.facts[id];
        let is_idle = self.facts[id].typed_at.is_none()
            && self.program.variables[id].storage == Storage::Procedure;
        if role == Role::Data && !is_idle {
            self.type_of(id, span);
            self.choose_storage(id);
        }
        let variable = &self.program.variables[id];
        if let Some(symbol) = self.facts[id].symbol {
            self.symbols[symbol].detail = variable.ty.to_string();
            self.symbols[symbol].kind = match role {
                Role::Data => SymbolKind::Variable,
                Role::Constant(_) => SymbolKind::Constant,
                _ => SymbolKind::Routine,
            };
        }
        if role != Role::Data || variable.is_dummy() {
            return;
        }
        let is_shared = matches!(variable.storage, Storage::Shared { .. });
        let name = variable.name.clone();
        if variable.ty == Type::Character && variable.length.is_none() && !is_result {
            self.report(mistakes::assumed_length(&name, span));
        } else if let Some(bound) = self.unfit_bound(id) {
            self.report(mistakes::varying_bound(self.span(bound)));
        } else if self
            .program
            .cell_count(id)
            .is_some_and(|cells| cells as u64 > LARGEST_VARIABLE)
        {
            self.report(variable_too_large(span));
        } else if is_result {
            if !self.facts[id].may_be_set && self.scope.entries.len() == 1 {
                self.report(mistakes::result_never_set(&name, span));
            }
        } else if !is_used && !is_shared {
            self.report(mistakes::never_used(&name, span));
        } else if let Some((read, is_straight)) = self.facts[id].early_read
            && !is_shared
            && (!self.facts[id].may_be_set
                || (is_straight && !self.facts[id].is_saved && !self.scope.saves_all))
        {
            let is_set =
                |(_, other): &(&&str, &VariableId)| self.facts[**other].may_be_set && **other != id;
            let known: Vec<_> = self
                .scope
                .names
                .iter()
                .filter(is_set)
                .map(|(name, _)| *name)
                .collect();
            let similar = if self.facts[id].is_implicit {
                known
            } else {
                Vec::new()
            };
            self.report(mistakes::read_before_set(&name, read, similar));
        }
    }

    /// For an array that is no dummy, a bound that varies though it may not. Only an array that is new in
    /// each call can have one, and only if the call fixes its value.
    fn unfit_bound(&self, id: VariableId) -> Option<ExprId> {
        let variable = &self.program.variables[id];
        let is_new = variable.storage == Storage::Automatic && !self.facts[id].is_saved;
        let dimensions = variable.dimensions.iter();
        dimensions
            .flat_map(|dimension| [Some(dimension.lower), dimension.upper])
            .flatten()
            .filter(|&bound| self.program.integer(bound).is_none())
            .find(|&bound| !is_new || !self.is_known_on_entry(bound))
    }

    fn is_known_on_entry(&self, id: ExprId) -> bool {
        let are_known = |ids: &[ExprId]| {
            ids.iter()
                .all(|&id| plc_middle::recurse(|| self.is_known_on_entry(id)))
        };
        let is_given = |place: &Place| {
            let variable = &self.program.variables[place.variable];
            let is_outer =
                variable.is_dummy() || matches!(variable.storage, Storage::Shared { .. });
            is_outer && !variable.is_array() && place.substring.is_none()
        };
        match &self.program.exprs[id].kind {
            ExprKind::Constant(_) => true,
            ExprKind::Load(place) | ExprKind::Length(place) => is_given(place),
            ExprKind::Op(_, operands) | ExprKind::Runtime(_, operands) => are_known(operands),
            _ => self.ty(id) == Type::Error,
        }
    }

    /// An array or a string persists between calls, since old programs count on that.
    fn choose_storage(&mut self, id: VariableId) {
        let is_recursive = self
            .scope
            .unit
            .is_some_and(|unit| self.program.units[unit].is_recursive);
        let is_main = self.unit_kind() == UnitKind::Program;
        let has_fixed_size = self.program.cell_count(id).is_some();
        let variable = &mut self.program.variables[id];
        let is_large = variable.is_array() || variable.ty == Type::Character;
        let persists = self.facts[id].is_saved
            || self.scope.saves_all
            || is_main
            || (is_large && !is_recursive);
        if variable.storage == Storage::Automatic
            && persists
            && has_fixed_size
            && !self.facts[id].is_result
        {
            variable.storage = Storage::Static;
        }
    }
}
