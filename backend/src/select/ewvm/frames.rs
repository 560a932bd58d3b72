//! Where each variable lives on EWVM's stack.
//!
//! The globals and the entry's locals are the bottom cells. A call's arguments lie below its frame
//! pointer, with more cells after them if it has more results, and the results overwrite them. Its locals
//! lie above. `return` leaves the stack alone, so the caller drops the locals with the arguments.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use plc_middle::{FunctionId, GlobalId, Kind, LocalId, Module, Variable};

use crate::debug::{Place, VariableInfo};
use crate::select::uses::Uses;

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
    pub(super) variables: Vec<VariableInfo>,
}

#[derive(Default)]
pub(super) struct Frames {
    pub(super) of: SecondaryMap<FunctionId, Frame>,
    pub(super) globals: SecondaryMap<GlobalId, Option<Place>>,
    pub(super) global_variables: Vec<VariableInfo>,
    pub(super) global_cells: i64,
}

impl Frames {
    pub(super) fn lay_out(module: &Module) -> Self {
        let (mut frames, mut uses, mut indirect) = (Self::default(), Uses::default(), EntitySet::new());
        for (_, expr) in module.exprs() {
            if let Kind::Function(function) | Kind::Try(function) = expr.kind {
                indirect.insert(function);
            }
        }
        let take = |next: &mut i64, variable: &Variable| {
            std::mem::replace(next, next.saturating_add_unsigned(module.types.cells(variable.ty)))
        };
        let describe =
            |variable: &Variable, place| VariableInfo { name: variable.name.clone(), ty: variable.ty, place };
        for (id, function) in module.live_functions() {
            let (parameters, results) =
                (function.signature.parameters.len(), function.signature.results.len());
            let mut frame = Frame {
                below: parameters.max(results) as i64,
                is_indirect: indirect.contains(id),
                ..Frame::default()
            };
            uses.add(&function.body);
            for (local, variable) in function.body.locals.iter() {
                let place = match uses.locals[local] {
                    _ if local.index() < parameters => Place::Frame(local.index() as i64 - frame.below),
                    None => continue,
                    _ if id == FunctionId::ENTRY => Place::Global(take(&mut frames.global_cells, variable)),
                    _ => Place::Frame(take(&mut frame.above, variable)),
                };
                frame.places[local] = Some(place);
                frame.variables.push(describe(variable, place));
            }
            frame.is_bare = parameters == 0 && frame.above == 0 && !frame.is_indirect;
            frames.of[id] = frame;
        }
        for (id, global) in module.globals.iter().filter(|&(id, _)| uses.globals[id].is_some()) {
            let place = Place::Global(take(&mut frames.global_cells, global));
            frames.globals[id] = Some(place);
            frames.global_variables.push(describe(global, place));
        }
        frames
    }
}
