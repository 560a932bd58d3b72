//! Finds the dummy arguments that can be passed by value.
//!
//! Fortran passes everything by reference, which costs a load at each use and hides a variable from the
//! optimiser. A copy means the same if nothing changes the argument during the call:
//!
//! ```text
//! CALL SCALE(V, N)      N is a copy: SCALE never assigns to it, and only the caller can name it
//! CALL SWAP(N, N)       both are references: SWAP assigns to them
//! ```
//!
//! Both analyses start from the hopeful answer, and go round until no call contradicts it.

use cranelift_entity::EntitySet;

use super::Checker;
use crate::typed::{Argument, Call, Program, Storage, Type, UnitId, VariableId};

/// What calls can change.
#[derive(Default)]
struct Changes {
    variables: EntitySet<VariableId>,
    /// The units that may change what is not their own alone.
    units: EntitySet<UnitId>,
}

impl Checker<'_> {
    pub(super) fn choose_passing(&mut self) {
        let changes = self.changes();
        let program = &mut self.program;
        for (id, variable) in &mut program.variables {
            let is_plain =
                !variable.is_array() && !matches!(variable.ty, Type::Character | Type::Complex(_));
            if variable.storage == Storage::Reference && is_plain && !changes.variables.contains(id)
            {
                variable.storage = Storage::Copy;
            }
        }
        loop {
            let exposed: Vec<_> = program
                .calls
                .values()
                .flat_map(|call| exposed_dummies(program, call, &changes))
                .collect();
            if exposed.is_empty() {
                return;
            }
            for dummy in exposed {
                program.variables[dummy].storage = Storage::Reference;
            }
        }
    }

    fn changes(&self) -> Changes {
        let program = &self.program;
        let mut changes = Changes::default();
        changes.variables.extend(
            program
                .variables
                .keys()
                .filter(|&variable| self.facts[variable].is_assigned),
        );
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for (call, site) in program.calls.values().zip(&self.call_sites) {
                for &target in &call.targets {
                    let entry = &program.entries[target];
                    for (argument, &dummy) in call.arguments.iter().zip(&entry.dummies) {
                        if let Argument::Place(place) = argument
                            && changes.variables.contains(dummy)
                        {
                            has_grown |= changes.variables.insert(place.variable);
                        }
                    }
                    if let Some(caller) = site.unit
                        && changes.units.contains(entry.unit)
                    {
                        has_grown |= changes.units.insert(caller);
                    }
                }
            }
            for (id, unit) in &program.units {
                let outlives_call = |&variable: &VariableId| {
                    changes.variables.contains(variable)
                        && program.variables[variable].storage != Storage::Automatic
                };
                if unit.variables.iter().any(outlives_call) {
                    has_grown |= changes.units.insert(id);
                }
            }
        }
        changes
    }
}

/// The dummies that are taken for copies, though this call could change their arguments.
fn exposed_dummies(program: &Program, call: &Call, changes: &Changes) -> Vec<VariableId> {
    let mut exposed = Vec::new();
    for &target in &call.targets {
        let entry = &program.entries[target];
        if !changes.units.contains(entry.unit) {
            continue;
        }
        let places = || {
            let pairs = call.arguments.iter().zip(&entry.dummies);
            pairs.filter_map(|(argument, &dummy)| match argument {
                Argument::Place(place) => Some((place.variable, dummy)),
                _ => None,
            })
        };
        for (given, dummy) in
            places().filter(|&(_, dummy)| program.variables[dummy].storage == Storage::Copy)
        {
            let is_private = matches!(
                program.variables[given].storage,
                Storage::Automatic | Storage::Static | Storage::Copy
            );
            let is_changed =
                places().any(|(other, alias)| other == given && changes.variables.contains(alias));
            if !is_private || is_changed {
                exposed.push(dummy);
            }
        }
    }
    exposed
}
