//! Compares each call with the routine that it reaches, once every unit is known.
//!
//! A call through a dummy procedure can reach any routine that is passed as an argument somewhere. Those
//! that fit it become its targets, and any other is an error at run time.

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use plc_frontend::Diagnostic;
use plc_frontend::mistakes::{counted, wrong_argument_count, wrong_kind_of_name};
use plc_middle::Span;

use super::Checker;
use crate::mistakes;
use crate::typed::{
    Argument, Call, CallId, Callee, EntryId, Storage, Type, UnitId, UnitKind, VariableId,
};

/// What the caller expects. Each call has one, in the same order.
#[derive(Clone, Copy)]
pub(super) struct CallSite {
    pub(super) unit: Option<UnitId>,
    pub(super) span: Span,
    /// For a subroutine, an integer if it has alternate returns.
    pub(super) ty: Type,
    pub(super) is_function: bool,
    pub(super) has_implicit_type: bool,
    pub(super) labels: usize,
}

impl CallSite {
    pub(super) fn function(ty: Type, has_implicit_type: bool, span: Span) -> Self {
        Self {
            unit: None,
            span,
            ty,
            is_function: true,
            has_implicit_type,
            labels: 0,
        }
    }

    pub(super) fn subroutine(labels: usize, span: Span) -> Self {
        let ty = if labels == 0 {
            Type::Nothing
        } else {
            Type::INTEGER
        };
        Self {
            unit: None,
            span,
            ty,
            is_function: false,
            has_implicit_type: false,
            labels,
        }
    }
}

type Fit = Result<(), Box<Diagnostic>>;

impl Checker<'_> {
    pub(super) fn link(&mut self) {
        let mut passed = IndexSet::new();
        for argument in self.program.calls.values().flat_map(|call| &call.arguments) {
            if let Argument::Procedure(entry, _) = argument {
                passed.insert(*entry);
            }
        }
        for (index, site) in self.call_sites.clone().into_iter().enumerate() {
            let id = CallId::new(index);
            let call = &self.program.calls[id];
            self.program.calls[id].targets = match call.callee {
                Callee::Dummy(_) => passed
                    .iter()
                    .copied()
                    .filter(|&entry| self.fit(call, site, entry).is_ok())
                    .collect(),
                Callee::Entry(entry) => {
                    match self.fit(call, site, entry) {
                        Ok(()) => self.warn_of_shapes(id, entry),
                        Err(_)
                            if self
                                .diagnostics
                                .is_damaged(self.program.entries[entry].span) => {}
                        Err(error) => self.report(*error),
                    }
                    vec![entry]
                }
            };
        }
    }

    fn fit(&self, call: &Call, site: CallSite, id: EntryId) -> Fit {
        let entry = &self.program.entries[id];
        let kind = self.program.units[entry.unit].kind;
        let wanted = if site.is_function {
            UnitKind::Function
        } else {
            UnitKind::Subroutine
        };
        let defined = |error: Diagnostic| Box::new(error.secondary(entry.span, "defined here"));
        if kind != wanted {
            return Err(defined(wrong_kind_of_name(
                &entry.name,
                site.span,
                described(kind),
                described(wanted),
            )));
        }
        if call.arguments.len() != entry.dummies.len() || site.labels != entry.alternate_returns {
            let wanted = counted(entry.dummies.len() + entry.alternate_returns, "argument");
            return Err(defined(wrong_argument_count(
                &entry.name,
                site.span,
                &wanted,
                call.arguments.len() + site.labels,
            )));
        }
        if let Some(result) = entry.result
            && let ty = self.program.variables[result].ty
            && !agree(ty, site.ty)
        {
            return Err(defined(mistakes::wrong_result_type(
                &entry.name,
                ty,
                site.ty,
                site.has_implicit_type,
                site.span,
            )));
        }
        call.arguments
            .iter()
            .zip(&entry.dummies)
            .try_for_each(|(argument, &dummy)| self.fit_argument(argument, dummy))
    }

    fn fit_argument(&self, argument: &Argument, dummy: VariableId) -> Fit {
        // None stands for a routine.
        let type_of = |id: VariableId| {
            let variable = &self.program.variables[id];
            (variable.storage != Storage::Procedure).then_some(variable.ty)
        };
        let (given, span) = match argument {
            Argument::Place(place) => (type_of(place.variable), place.span),
            Argument::Value(value) => (Some(self.ty(*value)), self.span(*value)),
            Argument::Procedure(_, span) => (None, *span),
        };
        let is_idle = !self.facts[dummy].is_used;
        match (given, type_of(dummy)) {
            (None, None) | (Some(Type::Error), _) => Ok(()),
            (Some(given), Some(wanted)) if agree(given, wanted) => Ok(()),
            // A routine that never uses its dummy cannot have shown it to be a routine.
            (None, Some(_)) if is_idle => Ok(()),
            (given, wanted) => {
                let dummy = &self.program.variables[dummy];
                Err(mistakes::wrong_argument(&dummy.name, wanted, given, span, dummy.span).into())
            }
        }
    }

    fn warn_of_shapes(&mut self, call: CallId, entry: EntryId) {
        for (argument, &dummy) in self.program.calls[call]
            .arguments
            .iter()
            .zip(&self.program.entries[entry].dummies)
        {
            let dummy = &self.program.variables[dummy];
            let (is_array, is_scalar, span) = match argument {
                Argument::Place(place) => (
                    self.program.is_whole_array(place),
                    !self.program.variables[place.variable].is_array(),
                    place.span,
                ),
                Argument::Value(value) => (false, true, self.program.exprs[*value].span),
                Argument::Procedure(..) => continue,
            };
            let is_odd = if dummy.is_array() {
                is_scalar && dummy.ty != Type::Character
            } else {
                is_array
            };
            if is_odd {
                self.diagnostics.push(mistakes::wrong_shape(
                    &dummy.name,
                    dummy.is_array(),
                    span,
                    dummy.span,
                ));
            }
        }
    }
}

fn agree(one: Type, other: Type) -> bool {
    one == other || one == Type::Error || other == Type::Error
}

fn described(kind: UnitKind) -> &'static str {
    match kind {
        UnitKind::Program => "the main program",
        UnitKind::Subroutine => "a subroutine",
        UnitKind::Function => "a function",
        UnitKind::BlockData => "a `BLOCK DATA`",
    }
}
