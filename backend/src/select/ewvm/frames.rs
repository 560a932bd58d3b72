//! Where each variable lives on EWVM's stack.
//!
//! The globals and the entry's locals are the bottom cells. A call's arguments lie below its frame
//! pointer and its locals above, and its results overwrite the first of them. `return` leaves the stack
//! alone, so the caller drops the rest.

use cranelift_entity::{EntityRef, SecondaryMap};
use plc_middle::{FunctionId, GlobalId, Kind, LocalId, Module, Type, Variable};

use super::slots::Slots;
use crate::debug::{Place, VariableInfo};
use crate::select::uses::{Use, Uses};

/// The most cells that are left unused to put an array's element 0 at the bottom of the stack.
const MOST_PADDING: i64 = 16;

#[derive(Clone, Default)]
pub(super) struct Frame {
    pub(super) places: SecondaryMap<LocalId, Option<Place>>,
    /// The cells below the frame pointer that are the call's own.
    pub(super) below: i64,
    pub(super) above: i64,
    /// Whether it drops its locals itself, because some callers do not know who it is.
    pub(super) is_indirect: bool,
    /// With no cells at all, it can leave its results where it computed them.
    pub(super) is_bare: bool,
    pub(super) slots: Slots,
    pub(super) variables: Vec<VariableInfo>,
}

#[derive(Default)]
pub(super) struct Frames {
    pub(super) of: SecondaryMap<FunctionId, Frame>,
    pub(super) globals: SecondaryMap<GlobalId, Option<Place>>,
    pub(super) global_variables: Vec<VariableInfo>,
    /// The first of the two cells of a program that catches traps.
    pub(super) catch_cells: i64,
}

fn take(module: &Module, next: &mut i64, variable: &Variable) -> i64 {
    std::mem::replace(
        next,
        next.saturating_add_unsigned(module.types.cells(variable.ty)),
    )
}

impl Frames {
    pub(super) fn lay_out(module: &Module, uses: &Uses, optimises: bool) -> Self {
        let mut frames = Self::default();
        let mut next = 0;
        if optimises {
            next = frames.place_busiest_array(module, uses);
        }
        for (id, global) in module
            .globals
            .iter()
            .filter(|&(id, _)| uses.globals[id].is_some())
        {
            let place = *frames.globals[id]
                .get_or_insert_with(|| Place::Global(take(module, &mut next, global)));
            // The run-time library's own state is none of the program's variables.
            if !module.linked_globals.values().any(|&linked| linked == id) {
                frames
                    .global_variables
                    .push(VariableInfo::of(id.as_u32(), global, place));
            }
        }
        frames.catch_cells = next;
        frames.of[FunctionId::ENTRY].above = next.saturating_add(if uses.catches { 2 } else { 0 });
        for (id, _) in module.live_functions() {
            frames.of[id].lay_out(module, id, uses, optimises);
        }
        frames
    }

    /// An index into that array is then an address, which saves a step. Gives the next free cell.
    fn place_busiest_array(&mut self, module: &Module, uses: &Uses) -> i64 {
        let mut globals = SecondaryMap::<GlobalId, u32>::new();
        let mut locals = SecondaryMap::<LocalId, u32>::new();
        let entry = &module.functions[FunctionId::ENTRY].body;
        for (id, function) in module.live_functions() {
            let indexed = function
                .body
                .exprs
                .values()
                .filter(|expr| matches!(expr.kind, Kind::Index { .. }));
            for expr in indexed.filter(|expr| function.body.constant(expr.operands[1]).is_none()) {
                match function.body[expr.operands[0]].kind {
                    Kind::Global(global) if uses.globals[global].is_some() => globals[global] += 1,
                    Kind::Local(local)
                        if id == FunctionId::ENTRY && uses.locals[id][local].is_some() =>
                    {
                        locals[local] += 1
                    }
                    _ => {}
                }
            }
        }
        let globals = globals
            .iter()
            .map(|(global, &count)| (count, &module.globals[global], Ok(global)));
        let locals = locals
            .iter()
            .map(|(local, &count)| (count, &entry.locals[local], Err(local)));
        let arrays = globals.chain(locals).filter_map(|(count, variable, name)| {
            match module.types[variable.ty] {
                Type::Array {
                    first: first @ 0..=MOST_PADDING,
                    element,
                    ..
                } if count > 0 && module.types.cells(element) == 1 => {
                    Some((count, variable, name, first))
                }
                _ => None,
            }
        });
        let Some((_, variable, name, mut next)) = arrays.max_by_key(|&(count, ..)| count) else {
            return 0;
        };
        let place = Some(Place::Global(take(module, &mut next, variable)));
        match name {
            Ok(global) => self.globals[global] = place,
            Err(local) => self.of[FunctionId::ENTRY].places[local] = place,
        }
        next
    }
}

impl Frame {
    fn lay_out(&mut self, module: &Module, id: FunctionId, uses: &Uses, optimises: bool) {
        let function = &module.functions[id];
        let used = &uses.locals[id];
        let body = &function.body;
        let parameters = function.signature.parameters.len();
        let results = function.signature.results.len();
        let place = if id == FunctionId::ENTRY {
            Place::Global
        } else {
            Place::Frame
        };
        self.is_indirect = uses.indirect.contains(id);
        self.below = if self.is_indirect {
            parameters.max(results)
        } else {
            parameters
        } as i64;
        let mut scalars = Vec::new();
        for (local, variable) in &body.locals {
            match used[local] {
                _ if local.index() < parameters => {
                    self.places[local] = Some(place(local.index() as i64 - self.below))
                }
                Some(Use::Direct) if optimises && !module.types.is_aggregate(variable.ty) => {
                    scalars.push(local)
                }
                Some(_) if self.places[local].is_none() => {
                    self.places[local] = Some(place(take(module, &mut self.above, variable)))
                }
                _ => {}
            }
        }
        self.slots = Slots::plan(body, scalars, self.above > 0);
        self.is_bare =
            parameters == 0 && self.above == 0 && self.slots.all.is_empty() && !self.is_indirect;
        if !self.is_bare {
            self.above = self
                .above
                .max(results as i64 - self.below - self.slots.all.len() as i64);
        }
        for slot in &self.slots.all {
            for &local in slot {
                self.places[local] = Some(place(self.above));
            }
            self.above = self.above.saturating_add(1);
        }
        self.variables = body
            .locals
            .iter()
            .filter_map(|(local, variable)| {
                Some(VariableInfo::of(
                    local.as_u32(),
                    variable,
                    self.places[local]?,
                ))
            })
            .collect();
    }

    /// The place of the last cell, which lies on top of the stack between statements.
    pub(super) fn top(&self) -> Option<Place> {
        self.places[*self.slots.all.last()?.first()?]
    }
}
