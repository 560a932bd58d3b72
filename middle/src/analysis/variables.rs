//! Chooses the variables that are *promoted* to SSA form: scalars that are only ever loaded and stored by
//! name, so that nothing else can change them unseen. All the rest of memory counts as one more variable.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};

use super::survey::Writes;
use super::{Step, Survey};
use crate::builder::Builder;
use crate::ir::{BlockId, Body, Expr, ExprId, GlobalId, Kind, LocalId};

/// A call may change each global that is promoted, so their number is bounded.
const MOST_GLOBALS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct VariableId(u32);
entity_impl!(VariableId);

impl VariableId {
    const MEMORY: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    Memory,
    Local(LocalId),
    Global(GlobalId),
}

pub(crate) struct SsaVariable {
    pub(crate) name: Name,
    /// Whether a value of it is used outside the block that stored it.
    pub(crate) crosses_blocks: bool,
    /// The blocks that change it.
    pub(crate) sites: Vec<BlockId>,
    /// The last block that is sure to have changed it by now.
    set_in: Option<BlockId>,
}

pub(crate) struct Variables {
    pub(crate) all: PrimaryMap<VariableId, SsaVariable>,
    locals: SecondaryMap<LocalId, Option<VariableId>>,
    globals: Vec<(GlobalId, VariableId)>,
}

impl Variables {
    pub(super) fn of(builder: &Builder<'_>, survey: &Survey, steps: &[Step]) -> Self {
        let mut variables = Self::choose(builder, survey, steps);
        let body = &builder.body;
        let mut arms = 0;
        let mut block = body.layout[0];
        let mut changed = Vec::new();
        for &step in steps {
            let expr = match step {
                Step::Expr(id) => &body[id],
                _ => {
                    arms += i32::from(matches!(step, Step::Arm(..)))
                        - i32::from(matches!(step, Step::EndArm));
                    if let Step::Block(entered) = step {
                        block = entered;
                    }
                    continue;
                }
            };
            if let Some(loaded) = variables.loaded_by(body, expr) {
                variables.all[loaded].crosses_blocks |= variables.all[loaded].set_in != Some(block);
                continue;
            }
            variables.changed_by(body, expr, survey, &mut changed);
            for variable in changed.drain(..) {
                let promoted = &mut variables.all[variable];
                if promoted.sites.last() != Some(&block) {
                    promoted.sites.push(block);
                }
                if arms == 0 {
                    promoted.set_in = Some(block);
                }
            }
        }
        variables
    }

    fn choose(builder: &Builder<'_>, survey: &Survey, steps: &[Step]) -> Self {
        let body = &builder.body;
        let types = &builder.module.types;
        let mut variables = Self {
            all: PrimaryMap::new(),
            locals: SecondaryMap::new(),
            globals: Vec::new(),
        };
        variables.promote(Name::Memory);
        let mut addressed = EntitySet::new();
        for &step in steps {
            let Step::Expr(id) = step else { continue };
            if let Kind::Global(global) = body[id].kind
                && variables.globals.len() < MOST_GLOBALS
                && !survey.addressed.contains(global)
                && !types.is_aggregate(builder.module.globals[global].ty)
                && variables.at(body, id).is_none()
            {
                let variable = variables.promote(Name::Global(global));
                variables.globals.push((global, variable));
            }
            for &operand in body[id].escaping_operands() {
                if let Kind::Local(local) = body[operand].kind {
                    addressed.insert(local);
                }
            }
        }
        for (local, declared) in &body.locals {
            if !addressed.contains(local) && !types.is_aggregate(declared.ty) {
                variables.locals[local] = Some(variables.promote(Name::Local(local)));
            }
        }
        variables
    }

    fn promote(&mut self, name: Name) -> VariableId {
        let crosses_blocks = !matches!(name, Name::Local(_));
        self.all.push(SsaVariable {
            name,
            crosses_blocks,
            sites: Vec::new(),
            set_in: None,
        })
    }

    pub(crate) fn memory(&self) -> VariableId {
        VariableId::MEMORY
    }

    /// The variable that is promoted at this address.
    pub(crate) fn at(&self, body: &Body, address: ExprId) -> Option<VariableId> {
        match body[address].kind {
            Kind::Local(local) => self.locals[local],
            Kind::Global(global) => self
                .globals
                .iter()
                .find(|entry| entry.0 == global)
                .map(|entry| entry.1),
            _ => None,
        }
    }

    pub(crate) fn local(&self, local: LocalId) -> Option<VariableId> {
        self.locals[local]
    }

    pub(crate) fn loaded_by(&self, body: &Body, expr: &Expr) -> Option<VariableId> {
        if matches!(expr.kind, Kind::Load) {
            self.at(body, expr.operands[0])
        } else {
            None
        }
    }

    /// Adds what the expression changes, apart from its operands.
    pub(super) fn changed_by(
        &self,
        body: &Body,
        expr: &Expr,
        survey: &Survey,
        changed: &mut Vec<VariableId>,
    ) {
        if matches!(expr.kind, Kind::Store) {
            return changed.push(
                self.at(body, expr.operands[0])
                    .unwrap_or(VariableId::MEMORY),
            );
        }
        let writes = survey.writes(expr);
        if writes != Writes::NONE {
            changed.push(VariableId::MEMORY);
            changed.extend(
                self.globals
                    .iter()
                    .filter(|entry| writes.has(entry.0))
                    .map(|entry| entry.1),
            );
        }
        if let Kind::Call { into, .. } = &expr.kind {
            changed.extend(
                into.iter()
                    .map(|&local| self.locals[local].unwrap_or(VariableId::MEMORY)),
            );
        }
    }
}
