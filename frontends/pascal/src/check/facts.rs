//! What is known only once the whole program has been seen.
//!
//! The walk notes each call, each use of an outer variable and each argument that is passed by
//! reference. Three facts then flow along those edges until nothing changes:
//!
//! - a routine *captures* the outer variables that it uses, and those that its callees capture;
//! - a variable is *addressed* if it is passed for a parameter that is,
//!   or is captured by a routine that is used as a value;
//! - a routine may *change the arrays* that its callees may.

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use plc_frontend::mistakes::unsupported;
use plc_frontend::{Diagnostics, Source};
use plc_middle::Span;

use crate::typed::{
    ArrayChanges, Callee, Change, Changes, Features, Program, RoutineId, Tree, VariableId,
    VariableKind,
};
use crate::types::{Shape, Ty, Types};

#[derive(Default)]
pub(super) struct Facts {
    pub(super) features: Features,
    pub(super) calls: Vec<CallSite>,
    /// Each routine with a variable of another that it names.
    pub(super) outer_uses: IndexSet<(RoutineId, VariableId)>,
    /// The routines that are used as values, any of which an indirect call may reach.
    pub(super) routine_values: IndexSet<RoutineId>,
    pub(super) loans: Vec<Loan>,
    pub(super) array_changes: Vec<ArrayChange>,
    /// How often the walk has met a variable that is not global.
    pub(super) local_uses: usize,
}

pub(super) struct CallSite {
    pub(super) caller: RoutineId,
    pub(super) callee: Callee,
    pub(super) span: Span,
}

/// A variable, or a part of one, that is passed by reference.
pub(super) struct Loan {
    pub(super) variable: VariableId,
    pub(super) callee: Callee,
    pub(super) position: usize,
}

/// A statement that changes a variable which is, or holds, a dynamic array.
pub(super) struct ArrayChange {
    pub(super) change: Change,
    pub(super) ty: Ty,
    /// The routine whose callers may notice. None if the variable is that routine's own.
    pub(super) visible_from: Option<RoutineId>,
    pub(super) span: Span,
}

/// For each routine, those that call it by its name.
type Callers = SecondaryMap<RoutineId, Vec<RoutineId>>;

impl Facts {
    pub(super) fn conclude(
        mut self,
        mut tree: Tree,
        types: Types,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Program {
        let mut callers = Callers::new();
        for call in &self.calls {
            if let Callee::Declared(callee) = call.callee
                && callers[callee].last() != Some(&call.caller)
            {
                callers[callee].push(call.caller);
            }
        }
        self.find_captures(&mut tree, &callers);
        self.find_closures(&mut tree, &types, diagnostics);
        self.find_addressed(&mut tree);
        let changes = self.find_changes(&types, &callers, source);
        Program {
            tree,
            types,
            features: self.features,
            changes,
        }
    }

    fn find_captures(&self, tree: &mut Tree, callers: &Callers) {
        let mut captures = self.outer_uses.clone();
        let mut next = 0;
        while let Some(&(routine, variable)) = captures.get_index(next) {
            tree.routines[routine].captures.push(variable);
            for &caller in &callers[routine] {
                if caller != tree.variables[variable].owner {
                    captures.insert((caller, variable));
                }
            }
            next += 1;
        }
    }

    /// A closure reaches its variables through pointers.
    fn find_closures(&mut self, tree: &mut Tree, types: &Types, diagnostics: &mut Diagnostics) {
        let nested: Vec<_> = tree
            .routines
            .values()
            .flat_map(|parent| &parent.closures)
            .collect();
        if nested.is_empty() {
            return;
        }
        self.features.numbered_routines = self.routine_values.iter().copied().collect();
        for &captured in nested
            .into_iter()
            .flat_map(|&(routine, _)| &tree.routines[routine].captures)
        {
            let variable = &mut tree.variables[captured];
            variable.is_addressed = true;
            self.features.takes_addresses = true;
            let is_lent =
                matches!(variable.kind, VariableKind::Parameter(passing) if passing.is_reference());
            let may_be_character =
                is_lent && self.features.lends_characters && types.same(variable.ty, Ty::CHAR);
            if may_be_character || matches!(types[variable.ty], Shape::Open(_)) {
                let error = unsupported(
                    "nested routines as values that use such a parameter",
                    variable.span,
                );
                diagnostics.push(error.help("copy it into a variable, and use that"));
            }
        }
    }

    fn find_addressed(&self, tree: &mut Tree) {
        if !self.features.takes_addresses {
            return;
        }
        // For each parameter, the variables that are passed for it. An indirect call is taken to
        // pass its own to the parameter at that position in each routine that is a value.
        let mut lent = SecondaryMap::<VariableId, Vec<VariableId>>::new();
        let mut lent_indirectly = Vec::<Vec<VariableId>>::new();
        for loan in &self.loans {
            if let Callee::Declared(routine) = loan.callee {
                lent[tree.routines[routine].parameters[loan.position]].push(loan.variable);
            } else {
                lent_indirectly.resize(lent_indirectly.len().max(loan.position + 1), Vec::new());
                lent_indirectly[loan.position].push(loan.variable);
            }
        }

        let mut pending: Vec<_> = tree
            .variables
            .keys()
            .filter(|&id| tree.variables[id].is_addressed)
            .collect();
        while let Some(addressed) = pending.pop() {
            let mut arguments = std::mem::take(&mut lent[addressed]);
            let owner = tree.variables[addressed].owner;
            if self.routine_values.contains(&owner)
                && let Some(position) = tree.routines[owner]
                    .parameters
                    .iter()
                    .position(|&own| own == addressed)
                && let Some(more) = lent_indirectly.get_mut(position)
            {
                arguments.append(more);
            }
            for argument in arguments {
                tree.variables[argument].is_addressed = true;
                pending.push(argument);
            }
        }
    }

    fn find_changes(&self, types: &Types, callers: &Callers, source: &Source) -> Changes {
        let mut changes = Changes::default();
        let mut pending = Vec::new();
        for statement in &self.array_changes {
            let effect = changes.of(statement.change, statement.ty, types);
            changes.sites.push((statement.span, effect));
            pending.extend(statement.visible_from.map(|routine| (routine, effect)));
        }

        let indirect_calls = self
            .calls
            .iter()
            .filter(|call| matches!(call.callee, Callee::Indirect(_)));
        let indirect_callers: IndexSet<_> = indirect_calls.map(|call| call.caller).collect();
        while let Some((routine, effect)) = pending.pop() {
            if !grows(&mut changes.by_routine[routine], effect) {
                continue;
            }
            pending.extend(callers[routine].iter().map(|&caller| (caller, effect)));
            if self.routine_values.contains(&routine)
                && grows(&mut changes.by_indirect_call, effect)
            {
                pending.extend(indirect_callers.iter().map(|&caller| (caller, effect)));
            }
        }

        for call in &self.calls {
            let effect = changes.by_call(call.callee);
            if !effect.is_empty() {
                changes.sites.push((call.span, effect));
            }
        }
        // What an included file does, the statement that includes it does too.
        for (span, effect) in changes.sites.clone() {
            if !span.is_none() {
                changes
                    .sites
                    .extend(source.askers(span).map(|asker| (asker, effect)));
            }
        }
        changes.sites.sort_by_key(|&(span, _)| span);
        changes
    }
}

/// Adds to a set of changes, and says whether any was new.
fn grows(known: &mut ArrayChanges, more: ArrayChanges) -> bool {
    let before = *known;
    *known |= more;
    *known != before
}
