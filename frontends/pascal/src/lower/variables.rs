//! Where variables live.
//!
//! No pointer may lead into a frame, so a local whose address is taken is *boxed*: it lives in the
//! heap, and is disposed of when its routine returns. A nested routine reaches the variables that it
//! captures through further parameters, which is *lambda lifting*.

use plc_middle::{Kind, LocalId, Op, Variable};

use super::layout::Transfer;
use super::places::{Character, Place};
use super::{Code, Lowerer};
use crate::typed::{VariableId, VariableKind};
use crate::types::{Shape, Ty};

/// How a routine reaches a variable that is not global.
#[derive(Clone, Copy)]
pub(super) enum Home {
    /// The local is the variable.
    Own(LocalId),
    /// The local has its address.
    Alias(LocalId),
    /// The local has a pointer to it.
    Boxed(LocalId),
    /// The locals of [`Transfer::Character`].
    Character {
        cell: LocalId,
        string: LocalId,
        index: LocalId,
    },
}

impl Home {
    /// For the locals that a transfer has filled.
    pub(super) fn of(transfer: Transfer, first: LocalId) -> Self {
        let after = |count| LocalId::from_u32(first.as_u32() + count);
        match transfer {
            Transfer::Value => Self::Own(first),
            Transfer::Address => Self::Alias(first),
            Transfer::Character => Self::Character {
                cell: first,
                string: after(1),
                index: after(2),
            },
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn declare_globals(&mut self) {
        for (id, variable) in &self.tree.variables {
            let global = match variable.kind {
                VariableKind::Global => {
                    let ty = self.ty(variable.ty);
                    let global = self.holder(&variable.name, variable.ty, ty);
                    self.ir.module.globals.push(global)
                }
                VariableKind::Standard => self.library.link_global(self.ir.module, &variable.name),
                _ => continue,
            };
            self.globals.insert(id, global);
        }
    }

    /// The elements of an open array are its caller's, or are in the heap already.
    pub(super) fn is_boxed(&self, id: VariableId) -> bool {
        let variable = &self.tree.variables[id];
        let is_alias =
            matches!(variable.kind, VariableKind::Parameter(passing) if passing.is_reference());
        variable.is_addressed
            && !variable.is_global()
            && !is_alias
            && !matches!(self.types[variable.ty], Shape::Open(_))
    }

    /// Makes room for a variable of the routine at hand.
    pub(super) fn allocate(&mut self, id: VariableId) {
        let variable = &self.tree.variables[id];
        self.ir.at(variable.span);
        let home = if self.is_boxed(id) {
            let holder = self.box_for(&variable.name, variable.ty);
            let pointer = holder.ty;
            let local = self.ir.body.locals.push(holder);
            let object = self.ir.node(Kind::Op(Op::New), (), pointer);
            self.ir.assign_local(local, object);
            Home::Boxed(local)
        } else {
            let ty = self.ty(variable.ty);
            let holder = self.holder(&variable.name, variable.ty, ty);
            Home::Own(self.ir.body.locals.push(holder))
        };
        self.frame.homes.insert(id, home);
    }

    pub(super) fn variable(&mut self, id: VariableId) -> Place {
        match self.globals.get(&id) {
            Some(&global) => Place::Cell(self.ir.global_address(global)),
            None => self.place_of(self.frame.homes[&id], self.tree.variables[id].ty),
        }
    }

    pub(super) fn place_of(&mut self, home: Home, ty: Ty) -> Place {
        match home {
            Home::Own(local) => Place::Cell(self.ir.address(local)),
            Home::Alias(local) => Place::Cell(self.ir.value(local)),
            Home::Boxed(local) => {
                let pointer = self.ir.value(local);
                Place::Cell(self.follow(pointer, ty))
            }
            Home::Character {
                cell,
                string,
                index,
            } => {
                let cell = self.ir.value(cell);
                let string = self.ir.value(string);
                let index = self.ir.value(index);
                Place::Either {
                    cell,
                    character: Character { string, index },
                }
            }
        }
    }

    /// The address that a pointer to `target` leads to.
    pub(super) fn follow(&mut self, pointer: Code, target: Ty) -> Code {
        let address = self.ir.deref(pointer, true);
        if self.types.is_plain(target) {
            address
        } else {
            self.ir.field(address, 0)
        }
    }

    /// How a variable that is not boxed reaches the routines that capture it.
    fn capture_transfer(&self, id: VariableId) -> Transfer {
        let variable = &self.tree.variables[id];
        match variable.kind {
            VariableKind::Parameter(passing)
                if self.transfer(passing, variable.ty) == Transfer::Character =>
            {
                Transfer::Character
            }
            _ => Transfer::Address,
        }
    }

    /// Adds the parameters through which the routine at hand reaches a variable that it captures.
    pub(super) fn receive_capture(&mut self, id: VariableId) {
        let first = self.ir.body.locals.next_key();
        let carriers = self.capture_carriers(id);
        self.ir.body.locals.extend(carriers);
        let home = if self.is_boxed(id) {
            Home::Boxed(first)
        } else {
            Home::of(self.capture_transfer(id), first)
        };
        self.frame.homes.insert(id, home);
    }

    pub(super) fn capture_carriers(&mut self, id: VariableId) -> Vec<Variable> {
        let variable = &self.tree.variables[id];
        if self.is_boxed(id) {
            return vec![self.box_for(&variable.name, variable.ty)];
        }
        self.carriers(&variable.name, variable.ty, self.capture_transfer(id))
    }

    /// The arguments for [`Self::capture_carriers`].
    pub(super) fn pass_capture(&mut self, id: VariableId, arguments: &mut Vec<Code>) {
        match self.frame.homes[&id] {
            Home::Own(local) => arguments.push(self.ir.address(local)),
            Home::Alias(local) | Home::Boxed(local) => arguments.push(self.ir.value(local)),
            Home::Character {
                cell,
                string,
                index,
            } => arguments.extend([cell, string, index].map(|local| self.ir.value(local))),
        }
    }
}
