//! Forward substitution: a value that is stored in a local and loaded once is computed where it is loaded.
//!
//! ```text
//! t = a + b; write(t)   =>   write(a + b)
//! ```
//!
//! On a stack machine that spares a store, a load and a slot. The value may pass only what it commutes with:
//! no write of anything that it reads and, if it can trap, nothing that could be seen to come first.

use std::ops::ControlFlow::{self, Break, Continue};

use smallvec::SmallVec;

use crate::analysis::{Analysis, DefinitionId, Uses};
use crate::builder::Builder;
use crate::ir::{Body, Expr, ExprId, Kind, LocalId};
use crate::op::Effects;
use crate::target::TargetDescription;

/// How many expressions a value may have, and how many it may be moved past.
const REACH: usize = 64;

/// Moves a value that is stored in a local and loaded once to the place of that load.
pub(super) fn forward_values(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    analysis: &Analysis,
    uses: &Uses,
) -> bool {
    let body = &mut builder.body;
    let mut has_changed = false;
    // What follows the statement at hand, the nearest last.
    let mut later = Vec::new();
    for block in body.layout.clone() {
        let mut statements = std::mem::take(&mut body.blocks[block].statements);
        later.clear();
        later.extend(body.blocks[block].exit.operands().iter().rev());
        while let Some(statement) = statements.pop() {
            let path = Move::of(body, target, analysis, uses, statement)
                .and_then(|mut to| to.find(&later));
            match path {
                Some(path) => {
                    body.replace(path[0], body[statement].operands[1]);
                    for &outer in &path[1..] {
                        body.refresh(outer);
                    }
                    has_changed = true;
                }
                None => later.push(statement),
            }
        }
        statements.extend(
            later[body.blocks[block].exit.operands().len()..]
                .iter()
                .rev(),
        );
        body.blocks[block].statements = statements;
    }
    has_changed
}

/// From the load up to its root.
type Path = SmallVec<[ExprId; 8]>;

struct Move<'a> {
    body: &'a Body,
    target: &'a TargetDescription,
    analysis: &'a Analysis,
    definition: DefinitionId,
    /// What the value does to anything but the locals that are promoted.
    effects: Effects,
    reads: SmallVec<[LocalId; 8]>,
    reach: usize,
}

impl<'a> Move<'a> {
    fn of(
        body: &'a Body,
        target: &'a TargetDescription,
        analysis: &'a Analysis,
        uses: &Uses,
        store: ExprId,
    ) -> Option<Self> {
        body.stored_local(store)?;
        let definition = analysis
            .values
            .definition(&body[store])
            .filter(|&made| uses.is_used_once(made))?;
        let mut this = Self {
            body,
            target,
            analysis,
            definition,
            effects: Effects::NONE,
            reads: SmallVec::new(),
            reach: REACH,
        };
        let mut pending = Path::from_slice(&body[store].operands[1..]);
        for _ in 0..REACH {
            let Some(id) = pending.pop() else {
                return Some(this);
            };
            match this.promoted(body.loaded_local(id)) {
                Some(local) => this.reads.push(local),
                None if !this.set_by(id).is_empty() => return None,
                None => {
                    this.effects = this.effects | body[id].kind.effects();
                    pending.extend_from_slice(&body[id].operands);
                }
            }
        }
        None
    }

    fn promoted(&self, local: Option<LocalId>) -> Option<LocalId> {
        local.filter(|&local| self.analysis.variables.local(local).is_some())
    }

    fn set_by(&self, id: ExprId) -> SmallVec<[LocalId; 4]> {
        match &self.body[id].kind {
            Kind::Call { into, .. } => SmallVec::from_slice(into),
            _ => self
                .promoted(self.body.stored_local(id))
                .into_iter()
                .collect(),
        }
    }

    fn find(&mut self, later: &[ExprId]) -> Option<Path> {
        later
            .iter()
            .rev()
            .try_for_each(|&root| self.pass(root, false))
            .break_value()?
    }

    /// Goes through a tree as it is evaluated, and breaks at the load or at what is in the way.
    fn pass(&mut self, id: ExprId, is_in_arm: bool) -> ControlFlow<Option<Path>> {
        let expr = &self.body[id];
        let Some(reach) = self.reach.checked_sub(1) else {
            return Break(None);
        };
        self.reach = reach;
        if self.promoted(self.body.loaded_local(id)).is_some() {
            let is_the_load = self.analysis.values.definition(expr) == Some(self.definition);
            let may_land = !is_in_arm || self.effects.is_harmless();
            return if is_the_load {
                Break(may_land.then(|| Path::from_slice(&[id])))
            } else {
                Continue(())
            };
        }
        for (index, &operand) in expr.operands.iter().enumerate() {
            let is_arm = index > 0 && matches!(expr.kind, Kind::Conditional);
            if let Break(mut path) = self.pass(operand, is_in_arm || is_arm) {
                if let Some(path) = &mut path {
                    path.push(id);
                }
                return Break(path);
            }
        }
        let set = self.set_by(id);
        let is_plain_store = matches!(expr.kind, Kind::Store) && !set.is_empty();
        let commutes = !set.iter().any(|local| self.reads.contains(local))
            && (is_plain_store || self.commutes(expr));
        if commutes { Continue(()) } else { Break(None) }
    }

    fn commutes(&self, expr: &Expr) -> bool {
        if self.effects.is_harmless() {
            return !(self.effects.any(Effects::READS) && expr.kind.effects().any(Effects::WRITES));
        }
        // An operation with no check of its own may rely on one that the value makes.
        match expr.kind {
            Kind::Constant(_)
            | Kind::Local(_)
            | Kind::Global(_)
            | Kind::Function(_)
            | Kind::Sequence => true,
            Kind::Load => {
                !self.effects.any(Effects::WRITES)
                    && self.body[expr.operands[0]].operands.is_empty()
            }
            Kind::Op(op) => self.target.is_total(op),
            _ => false,
        }
    }
}
