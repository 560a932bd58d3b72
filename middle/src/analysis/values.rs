//! Global value numbering: two expressions get one number if they are equal wherever both have run.
//!
//! ```text
//! a = n + 1  #2      b = a  #2      c = n + 1  #2      n = read()  #3      d = n + 1  #4
//! ```
//!
//! An operation's number is looked up by those of its operands, and a load has the number of what was stored.
//! All memory that is not promoted counts as one variable, whose own number is a part of each load's key.
//!
//! One walk down the dominator tree does this, and gives each load its definition in SSA form as well. The
//! tables of what is current are undone on the way back up, so they only ever hold what is sure to have run.

use std::collections::hash_map::Entry;

use arcstr::ArcStr;
use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::definitions::{Definition, DefinitionId, Definitions, Origin};
use super::variables::VariableId;
use super::{Name, Step, Survey, Variables};
use crate::builder::Builder;
use crate::ir::{BlockId, Body, Constant, Expr, ExprId, Kind};
use crate::op::{Effects, Op};
use crate::target::TargetDescription;
use crate::types::{Type, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(u32);
entity_impl!(ValueId);

#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    pub(crate) value: PackedOption<ValueId>,
    /// For the address in a load or a store of a promoted variable: what it reads, or makes.
    /// A store makes none if the variable has that value already.
    pub(crate) definition: PackedOption<DefinitionId>,
    /// What gave a local this value, if it still has it.
    pub(crate) holder: PackedOption<DefinitionId>,
    /// An operation with this value that is sure to have run already.
    pub(crate) earlier: PackedOption<ExprId>,
    /// Whether the tree could be left out: it changes nothing, and would have trapped earlier if at all.
    pub(crate) is_spare: bool,
}

pub(crate) struct Values {
    pub(crate) facts: SecondaryMap<ExprId, Facts>,
    /// The constant that each value is, if that is known.
    pub(crate) fixed: PrimaryMap<ValueId, Option<Constant>>,
    pub(crate) definitions: Definitions,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Scalar(TypeId, u64),
    Text(ArcStr),
    Address(Name),
    /// With the operands and, if the operation reads it, the state of memory.
    Computed(Operation, [PackedOption<ValueId>; 3]),
}

/// A table for each run of values. A key goes by its newest operand, so the tables in use fit the caches.
struct Numbers(Vec<FxHashMap<Key, ValueId>>);

impl Numbers {
    const RUN: usize = 2048;

    fn entry(&mut self, key: Key) -> Entry<'_, Key, ValueId> {
        let operands = if let Key::Computed(_, operands) = &key {
            &operands[..]
        } else {
            &[]
        };
        let newest = operands
            .iter()
            .filter_map(|operand| operand.map(ValueId::index))
            .max();
        let run = newest.unwrap_or(0) / Self::RUN;
        while self.0.len() <= run {
            self.0.push(Self::table(Self::RUN * 3 / 4));
        }
        self.0[run].entry(key)
    }

    fn table(capacity: usize) -> FxHashMap<Key, ValueId> {
        FxHashMap::with_capacity_and_hasher(capacity.min(Self::RUN), Default::default())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Load,
    Index,
    Field(u32),
    Deref,
    Op(Op),
}

enum Undo {
    Current(VariableId, DefinitionId),
    First(ValueId),
    Holder(ValueId, PackedOption<DefinitionId>),
}

struct Numbering<'a> {
    builder: &'a Builder<'a>,
    body: &'a Body,
    target: &'a TargetDescription,
    variables: &'a Variables,
    values: Values,
    numbers: Numbers,
    block: Option<BlockId>,
    /// The definition that reaches here, for each variable.
    current: Vec<DefinitionId>,
    /// The first operation that has computed each value on the way here.
    first: SecondaryMap<ValueId, PackedOption<ExprId>>,
    /// What has put each value in a local.
    holders: SecondaryMap<ValueId, PackedOption<DefinitionId>>,
    /// Those three tables hold only within the open blocks, so this has their earlier entries.
    undo: Vec<Undo>,
}

impl Values {
    pub(super) fn of(
        builder: &Builder<'_>,
        target: &TargetDescription,
        survey: &Survey,
        steps: &[Step],
        variables: &Variables,
        definitions: Definitions,
    ) -> Self {
        let body = &builder.body;
        let mut facts = SecondaryMap::new();
        facts.resize(body.exprs.len());
        let mut this = Numbering {
            builder,
            body,
            target,
            variables,
            values: Self {
                facts,
                fixed: PrimaryMap::with_capacity(steps.len() / 2),
                definitions,
            },
            numbers: Numbers(vec![Numbers::table(steps.len() / 4)]),
            block: None,
            current: Vec::new(),
            first: SecondaryMap::new(),
            holders: SecondaryMap::new(),
            undo: Vec::new(),
        };
        this.start();
        this.walk(steps, survey);
        this.values
    }

    pub(crate) fn value(&self, id: ExprId) -> Option<ValueId> {
        self.facts[id].value.expand()
    }

    /// What a load or a store of a promoted variable reads or makes.
    pub(crate) fn definition(&self, access: &Expr) -> Option<DefinitionId> {
        self.facts[*access.operands.first()?].definition.expand()
    }

    pub(crate) fn constant(&self, value: ValueId) -> Option<&Constant> {
        self.fixed[value].as_ref()
    }
}

impl Numbering<'_> {
    fn walk(&mut self, steps: &[Step], survey: &Survey) {
        // The length of `undo` where each open block or arm began.
        let mut marks = Vec::new();
        // What each finished arm has defined, until its conditional joins the two.
        let mut arms = Vec::new();
        let mut changed = Vec::new();
        for &step in steps {
            match step {
                Step::Block(block) => {
                    marks.push(self.undo.len());
                    self.enter(block);
                }
                Step::Arm(..) => marks.push(self.undo.len()),
                Step::EndArm => arms.push(self.end_arm(marks.pop().unwrap_or(0))),
                Step::EndBlock => self.roll_back(marks.pop().unwrap_or(0)),
                Step::Exit(block) => self.leave(block),
                Step::Expr(id) => {
                    let expr = &self.body[id];
                    if matches!(expr.kind, Kind::Conditional) {
                        self.join_arms(arms.drain(arms.len() - 2..).flatten());
                    }
                    self.number(id);
                    self.variables
                        .changed_by(self.body, expr, survey, &mut changed);
                    for variable in changed.drain(..) {
                        self.change(variable, id);
                    }
                }
            }
        }
    }

    /// Gives each variable its first definition: zero for a local, and an unknown value for the rest.
    fn start(&mut self) {
        let parameters = self.builder.module.functions[self.builder.function]
            .signature
            .parameters
            .len();
        for (variable, promoted) in &self.variables.all {
            let zero = match promoted.name {
                Name::Local(local) if local.index() >= parameters => {
                    let ty = self.body.locals[local].ty;
                    // Legalisation may give the empty string several forms.
                    let is_known = !(self.builder.module.types.is_ref(ty)
                        || ty == TypeId::STRING && self.builder.module.is_legalised());
                    is_known.then(|| self.constant(Constant::zero(ty), ty))
                }
                _ => None,
            };
            let value = zero.unwrap_or_else(|| self.unknown());
            let definition = Definition {
                variable,
                value,
                block: None,
                origin: Origin::Elsewhere,
            };
            self.current
                .push(self.values.definitions.all.push(definition));
            self.hold(self.current[variable.index()]);
        }
    }

    fn enter(&mut self, block: BlockId) {
        self.block = Some(block);
        for phi in self.values.definitions.phis[block].clone() {
            self.values.definitions.all[phi].value = self.unknown();
            self.make_current(phi);
        }
    }

    /// Gives each phi of each successor its operand from this block.
    fn leave(&mut self, block: BlockId) {
        let Definitions { all, phis } = &mut self.values.definitions;
        for next in self.body.blocks[block].exit.successors() {
            for &phi in &phis[next] {
                if let Definition {
                    variable,
                    origin: Origin::Phi(operands),
                    ..
                } = &mut all[phi]
                {
                    operands.push(self.current[variable.index()]);
                }
            }
        }
    }

    /// Gives what the arm has left in the variables that it changed.
    fn end_arm(&mut self, mark: usize) -> Vec<DefinitionId> {
        let left = self.undo[mark..].iter().filter_map(|undo| match undo {
            Undo::Current(variable, _) => Some(self.current[variable.index()]),
            _ => None,
        });
        let left = left.collect();
        self.roll_back(mark);
        left
    }

    /// After a conditional, a variable that either arm has changed gets a phi.
    fn join_arms(&mut self, left: impl Iterator<Item = DefinitionId>) {
        let mut left: Vec<_> = left.collect();
        left.sort_unstable_by_key(|definition| definition.index());
        left.dedup();
        for definition in left {
            let variable = self.values.definitions.all[definition].variable;
            let value = self.unknown();
            self.define(
                variable,
                value,
                Origin::Phi(smallvec![definition, self.current[variable.index()]]),
            );
        }
    }

    fn roll_back(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Current(variable, old) => self.current[variable.index()] = old,
                Undo::First(value) => self.first[value] = None.into(),
                Undo::Holder(value, old) => self.holders[value] = old,
            }
        }
    }

    /// A number that nothing else has.
    fn unknown(&mut self) -> ValueId {
        self.values.fixed.push(None)
    }

    fn keyed(&mut self, key: Key, fixed: Option<Constant>) -> ValueId {
        *self
            .numbers
            .entry(key)
            .or_insert_with(|| self.values.fixed.push(fixed))
    }

    fn constant(&mut self, constant: Constant, ty: TypeId) -> ValueId {
        let key = match &constant {
            Constant::String(text) => Key::Text(text.clone()),
            Constant::Real(value) => Key::Scalar(ty, value.to_bits()),
            _ => Key::Scalar(ty, constant.ordinal().unwrap_or(0) as u64),
        };
        self.keyed(key, Some(constant))
    }

    fn value_in(&self, variable: VariableId) -> ValueId {
        self.values.definitions.all[self.current[variable.index()]].value
    }

    fn define(&mut self, variable: VariableId, value: ValueId, origin: Origin) -> DefinitionId {
        let definition = self.values.definitions.all.push(Definition {
            variable,
            value,
            block: self.block,
            origin,
        });
        self.make_current(definition);
        definition
    }

    fn make_current(&mut self, definition: DefinitionId) {
        let variable = self.values.definitions.all[definition].variable;
        self.undo
            .push(Undo::Current(variable, self.current[variable.index()]));
        self.current[variable.index()] = definition;
        self.hold(definition);
    }

    /// Notes that a local has the value, unless another has it already.
    fn hold(&mut self, definition: DefinitionId) {
        let Definition {
            variable, value, ..
        } = self.values.definitions.all[definition];
        if matches!(self.variables.all[variable].name, Name::Local(_))
            && self.holder(value).is_none()
        {
            self.undo.push(Undo::Holder(value, self.holders[value]));
            self.holders[value] = definition.into();
        }
    }

    fn holder(&self, value: ValueId) -> Option<DefinitionId> {
        self.holders[value]
            .expand()
            .filter(|&holder| self.is_current(holder))
    }

    /// A variable with no phis may have been changed on another path, unless only one block changes it.
    fn is_current(&self, id: DefinitionId) -> bool {
        let definition = &self.values.definitions.all[id];
        let promoted = &self.variables.all[definition.variable];
        self.current[definition.variable.index()] == id
            && (promoted.crosses_blocks
                || definition.block == self.block
                || promoted.sites.len() == usize::from(definition.block.is_some()))
    }

    fn number(&mut self, id: ExprId) {
        let expr = &self.body[id];
        let mut facts = Facts::default();
        let value = match expr.kind {
            Kind::Constant(ref constant) => self.constant(constant.clone(), expr.ty),
            Kind::Local(_) | Kind::Global(_) if self.variables.at(self.body, id).is_some() => {
                self.values.facts[id].is_spare = true;
                return;
            }
            Kind::Local(local) => self.address(Name::Local(local)),
            Kind::Global(global) => self.address(Name::Global(global)),
            _ if expr.ty == TypeId::UNIT => return,
            _ if let Some(variable) = self.variables.loaded_by(self.body, expr) => {
                self.values.facts[expr.operands[0]].definition =
                    self.current[variable.index()].into();
                self.value_in(variable)
            }
            Kind::Sequence => self.operand(expr, expr.operands.len() - 1),
            _ if let Some(value) = self.computed(expr) => {
                facts.earlier = self.first[value];
                if facts.earlier.is_none() {
                    self.first[value] = id.into();
                    self.undo.push(Undo::First(value));
                }
                let is_settled = facts.earlier.is_some() || self.values.fixed[value].is_some();
                facts.is_spare = is_settled
                    && expr
                        .operands
                        .iter()
                        .all(|&operand| self.values.facts[operand].is_spare);
                value
            }
            _ => self.unknown(),
        };
        facts.is_spare |= expr.effects.is_harmless();
        facts.value = value.into();
        facts.holder = self.holder(value).into();
        self.values.facts[id] = facts;
    }

    fn address(&mut self, name: Name) -> ValueId {
        self.keyed(Key::Address(name), None)
    }

    fn operand(&mut self, expr: &Expr, index: usize) -> ValueId {
        self.values
            .value(expr.operands[index])
            .unwrap_or_else(|| self.unknown())
    }

    /// None unless the value follows from the operands and from memory.
    fn computed(&mut self, expr: &Expr) -> Option<ValueId> {
        let types = &self.builder.module.types;
        let (operation, reads) = match expr.kind {
            Kind::Load if !types.is_aggregate(expr.ty) => (Operation::Load, true),
            Kind::Index { .. } => (
                Operation::Index,
                matches!(
                    types[self.builder.target(expr.operands[0])],
                    Type::Dynamic(_)
                ),
            ),
            Kind::Field(field) => (Operation::Field(field), false),
            Kind::Deref { .. } => (Operation::Deref, true),
            Kind::Op(op) if !op.effects().any(Effects::WRITES | Effects::INPUT_OUTPUT) => {
                if let Some(constant) = self.folded(op, expr) {
                    return Some(self.constant(constant, expr.ty));
                }
                (Operation::Op(op), op.effects().any(Effects::READS))
            }
            _ => return None,
        };
        let mut operands = [None.into(); 3];
        for index in 0..expr.operands.len() {
            operands[index] = self.operand(expr, index).into();
        }
        if reads {
            operands[2] = self.value_in(self.variables.memory()).into();
        }
        Some(self.keyed(Key::Computed(operation, operands), None))
    }

    fn folded(&self, op: Op, expr: &Expr) -> Option<Constant> {
        let constant = |&operand| self.values.constant(self.values.value(operand)?);
        if !expr
            .operands
            .iter()
            .all(|operand| constant(operand).is_some())
        {
            return None;
        }
        let operands: SmallVec<[_; 2]> =
            expr.operands.iter().filter_map(constant).cloned().collect();
        self.target
            .evaluate(op, &operands, self.builder.module.stage)
    }

    /// Defines a variable, or the rest of memory, anew after an expression that changes it.
    fn change(&mut self, variable: VariableId, id: ExprId) {
        let expr = &self.body[id];
        let stored = matches!(expr.kind, Kind::Store).then(|| self.operand(expr, 1));
        if let Some(value) = stored
            && variable != self.variables.memory()
        {
            if value != self.value_in(variable) || !self.is_current(self.current[variable.index()])
            {
                self.values.facts[expr.operands[0]].definition =
                    self.define(variable, value, Origin::Store(id)).into();
            }
            return;
        }
        let state = self.unknown();
        self.define(variable, state, Origin::Elsewhere);
        if let Some(value) = stored
            && self.body[expr.operands[1]].ty != TypeId::STRING
        {
            let operands = [self.operand(expr, 0).into(), None.into(), state.into()];
            self.numbers
                .entry(Key::Computed(Operation::Load, operands))
                .insert_entry(value);
        }
    }
}
