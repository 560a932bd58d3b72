//! Inlining: puts the code of a small function in the place of its call.
//!
//! ```text
//! write(@twice(3))   =>   write(do(n = 3, n *? 2))
//! ```
//!
//! A callee of one block becomes a sequence. Any other splits the caller's block, so the operands that were
//! waiting for the call are first saved in locals. The copy's locals must start at zero each time, and its
//! spans remember the call, so that an error still shows it.

use std::sync::Arc;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::Room;
use super::split_aggregates::fits_registers;
use crate::analysis::{Graph, Survey};
use crate::builder::Builder;
use crate::ir::{BlockId, Body, Exit, ExprId, FunctionId, Kind, LocalId, Module};

use crate::op::Effects;
use crate::span::Span;
use crate::target::TargetDescription;
use crate::types::{Type, TypeId};

/// The sizes up to which a function is inlined: anywhere, in a loop or with constant arguments, and if it
/// has only one call.
const SMALL: usize = 40;
const SMALL_IF_PROMISING: usize = 120;
const SMALL_IF_LONE: usize = 600;
/// No caller grows beyond this, since passes and registers both do less for a large function.
const LARGEST_CALLER: usize = 3000;
/// Its own code takes no more than a call of it.
const TINY: usize = 8;
/// In a chain of calls each function would take in all those after it, and the copies would grow
/// with the square of its length. This cuts the chain into short pieces.
const DEEPEST: u32 = 6;

/// Puts the code of a small function in the place of its call.
pub(super) fn inline_calls(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    survey: &Survey,
    room: &mut Room,
) {
    if !survey.functions[builder.function].callees.is_empty() {
        inline(builder, target, survey, room, false);
    }
}

/// Inlines a small function into itself once, which spares the calls at the bottom of a recursion that forks.
pub(super) fn inline_recursion(
    module: &mut Module,
    function: FunctionId,
    target: &TargetDescription,
    survey: &Survey,
    room: &mut Room,
) -> bool {
    let own = &survey.functions[function];
    let calls = own
        .callees
        .iter()
        .filter(|&&callee| callee == function)
        .count();
    let pays = calls > 1 && own.size <= SMALL_IF_PROMISING && room.take(calls * own.size);
    if pays {
        let mut builder = Builder::edit(module, function);
        builder.module.functions[function].body = builder.body.clone();
        inline(&mut builder, target, survey, room, true);
    }
    pays
}

fn inline(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    survey: &Survey,
    room: &mut Room,
    only_itself: bool,
) {
    let graph = Graph::of(&builder.body);
    let may_repeat = graph.may_repeat();
    let mut inliner = Inliner {
        survey,
        room,
        has_registers: target.costs.has_registers,
        only_itself,
        size: survey.functions[builder.function].size,
        repeats: false,
    };
    for block in std::mem::take(&mut builder.body.layout) {
        inliner.repeats = may_repeat[graph.rank(block) as usize];
        let own = &mut builder.body.blocks[block];
        let statements = std::mem::take(&mut own.statements);
        let mut exit = own.exit.clone();
        let span = own.exit_span;
        builder.enter(block);
        for statement in statements {
            inliner.expand(builder, statement, Some(&mut Vec::new()), 0);
            builder.emit(statement);
        }
        inliner.expand_all(builder, exit.operands_mut(), Some(&mut Vec::new()), 0);
        builder.at(span).exit(exit);
    }
}

struct Inliner<'a> {
    survey: &'a Survey,
    room: &'a mut Room,
    has_registers: bool,
    only_itself: bool,
    size: usize,
    repeats: bool,
}

/// The operands that have been evaluated and wait for their operation. None in the arm of a conditional,
/// where no block can start.
type Waiting<'a> = Option<&'a mut Vec<ExprId>>;

impl Inliner<'_> {
    fn expand_all(
        &mut self,
        builder: &mut Builder<'_>,
        operands: &[ExprId],
        mut waiting: Waiting<'_>,
        depth: u32,
    ) {
        let before = waiting.as_ref().map_or(0, |waiting| waiting.len());
        for &operand in operands {
            crate::descend(depth, |depth| {
                self.expand(builder, operand, waiting.as_deref_mut(), depth)
            });
            if let Some(waiting) = &mut waiting {
                waiting.push(operand);
            }
        }
        if let Some(waiting) = &mut waiting {
            waiting.truncate(before);
        }
    }

    fn expand(
        &mut self,
        builder: &mut Builder<'_>,
        id: ExprId,
        mut waiting: Waiting<'_>,
        depth: u32,
    ) {
        let operands = builder.body[id].operands.clone();
        let surely_run = if matches!(builder.body[id].kind, Kind::Conditional) {
            1
        } else {
            operands.len()
        };
        self.expand_all(
            builder,
            &operands[..surely_run],
            waiting.as_deref_mut(),
            depth,
        );
        self.expand_all(builder, &operands[surely_run..], None, depth);
        builder.body.refresh(id);
        let Kind::Call { function, ref into } = builder.body[id].kind else {
            return;
        };
        let into = into.to_vec();
        let callee = &builder.module.functions[function].body;
        let is_straight = matches!(callee.layout[..], [only] if matches!(callee.blocks[only].exit, Exit::Return(_)));
        let can_branch = waiting
            .as_ref()
            .is_some_and(|waiting| waiting.len() <= SMALL);
        if !(is_straight || can_branch) || !self.admits(builder, function, &operands) {
            return;
        }
        let mut copy = Copy::new(builder, function, builder.body[id].span);
        let mut statements = copy.entry(builder, &operands, self.runs_once(builder));
        let replacement = if is_straight {
            let block = &copy.callee.blocks[copy.callee.layout[0]].clone();
            statements.extend(
                block
                    .statements
                    .iter()
                    .map(|&statement| copy.tree(builder, statement)),
            );
            let values: Vec<_> = block
                .exit
                .operands()
                .iter()
                .map(|&value| copy.tree(builder, value))
                .collect();
            if let ([value], []) = (&values[..], &into[..]) {
                builder.sequence(statements, *value)
            } else {
                statements.extend(
                    into.into_iter()
                        .zip(values)
                        .map(|(local, value)| builder.store_local(local, value)),
                );
                builder.statements(statements)
            }
        } else {
            for &mut operand in waiting.into_iter().flatten() {
                settle(builder, operand);
            }
            for statement in statements {
                builder.emit(statement);
            }
            let result =
                (builder.ty(id) != TypeId::UNIT).then(|| builder.temporary(builder.ty(id)));
            copy.blocks(builder, &result.into_iter().chain(into).collect::<Vec<_>>());
            if let Some(result) = result {
                builder.value(result)
            } else {
                builder.statements(Vec::new())
            }
        };
        builder.body.replace(id, replacement);
    }

    fn runs_once(&self, builder: &Builder<'_>) -> bool {
        builder.function == FunctionId::ENTRY && !self.repeats
    }

    fn admits(
        &mut self,
        builder: &Builder<'_>,
        function: FunctionId,
        arguments: &[ExprId],
    ) -> bool {
        let surveyed = &self.survey.functions[function];
        let callee = &builder.module.functions[function];
        let types = &builder.module.types;
        let size = surveyed.size;
        let is_finished = callee.body.settled_at.is_some()
            && callee.body.inlined_depth < DEEPEST
            && !surveyed.is_recursive
            // A call remembers only the last trap that it caught.
            && !surveyed.catches
            && !callee.body.layout.is_empty();
        let is_plain = |(local, variable): (LocalId, &crate::ir::Variable)| match types[variable.ty]
        {
            _ if self.has_registers && fits_registers(types, variable.ty) => true,
            Type::Array { .. } | Type::Record(_) => {
                self.runs_once(builder) && types.cells(variable.ty) <= SMALL_IF_LONE as u64
            }
            // Once legal, an empty string has no one form to start from.
            Type::String if builder.module.is_legalised() => {
                self.runs_once(builder) || local.index() < callee.signature.parameters.len()
            }
            // A local that outlived its call would keep the value shared, and make each change of it a copy.
            Type::String | Type::Dynamic(_) => {
                builder.module.is_legalised() || self.runs_once(builder)
            }
            _ => true,
        };
        if self.only_itself {
            return function == builder.function && callee.body.locals.iter().all(is_plain);
        }
        // To save one call is no reason to put a language's library in the midst of a user's code.
        let is_from_source = |function: FunctionId| {
            function == FunctionId::ENTRY || !builder.module.functions[function].span.is_none()
        };
        let stands_apart = !builder.module.is_legalised()
            && !self.repeats
            && is_from_source(builder.function)
            && !is_from_source(function);
        let is_lone = surveyed.uses == 1 && size <= SMALL_IF_LONE && !stands_apart;
        let is_fixed = |&argument: &ExprId| {
            let value = builder.sliced_array(argument).unwrap_or(argument);
            builder.body[value].effects == Effects::NONE
        };
        let is_known = !arguments.is_empty() && arguments.iter().all(is_fixed);
        let is_small = size
            <= if self.repeats || is_known {
                SMALL_IF_PROMISING
            } else {
                SMALL
            };
        let is_admitted = is_finished
            && (size <= TINY || ((is_lone || is_small) && self.size + size <= LARGEST_CALLER))
            && callee.body.locals.iter().all(is_plain)
            && (size <= TINY || is_lone || self.room.take(size));
        self.size += if is_admitted { size } else { 0 };
        is_admitted
    }
}

/// Evaluates an operand now, ahead of the blocks that come between it and its operation.
fn settle(builder: &mut Builder<'_>, operand: ExprId) {
    if builder.body[operand].operands.is_empty() && builder.body[operand].effects.is_harmless() {
        return;
    }
    builder.span = builder.body[operand].span;
    let moved = builder.relocate(operand);
    let rest = if builder.ty(moved) == TypeId::UNIT {
        builder.emit(moved);
        builder.statements(Vec::new())
    } else {
        let held = builder.hold(moved);
        builder.value(held)
    };
    builder.body.replace(operand, rest);
}

/// One copy of a function's code.
struct Copy {
    callee: Body,
    name: Arc<str>,
    call: Span,
    first_local: usize,
    spans: FxHashMap<Span, Span>,
}

impl Copy {
    fn new(builder: &mut Builder<'_>, function: FunctionId, call: Span) -> Self {
        let callee = &builder.module.functions[function];
        let first_local = builder.body.locals.len();
        builder.body.inlined_depth = builder
            .body
            .inlined_depth
            .max(callee.body.inlined_depth + 1);
        for local in callee.body.locals.values() {
            builder.body.locals.push(local.clone());
        }
        Self {
            callee: callee.body.clone(),
            name: callee.name.as_str().into(),
            call,
            first_local,
            spans: FxHashMap::default(),
        }
    }

    fn local(&self, local: LocalId) -> LocalId {
        LocalId::new(self.first_local + local.index())
    }

    /// Passes the arguments, and zeroes the other locals unless they still are as they started.
    fn entry(
        &self,
        builder: &mut Builder<'_>,
        arguments: &[ExprId],
        is_first_run: bool,
    ) -> Vec<ExprId> {
        builder.span = self.call;
        let store = |(local, variable): (LocalId, &crate::ir::Variable)| {
            let is_zeroed = !is_first_run && !builder.module.types.is_ref(variable.ty);
            if is_zeroed && builder.module.types.is_aggregate(variable.ty) {
                let address = builder.address(self.local(local));
                return Some(builder.clear(address));
            }
            let value = arguments
                .get(local.index())
                .copied()
                .or_else(|| is_zeroed.then(|| builder.zero(variable.ty)))?;
            Some(builder.store_local(self.local(local), value))
        };
        self.callee.locals.iter().filter_map(store).collect()
    }

    fn span(&mut self, builder: &mut Builder<'_>, span: Span) -> Span {
        *self
            .spans
            .entry(span)
            .or_insert_with(|| builder.module.inlinings.add(span, &self.name, self.call))
    }

    fn tree(&mut self, builder: &mut Builder<'_>, id: ExprId) -> ExprId {
        let mut expr = self.callee[id].clone();
        for operand in &mut expr.operands {
            *operand = crate::recurse(|| self.tree(builder, *operand));
        }
        match &mut expr.kind {
            Kind::Local(local) => *local = self.local(*local),
            Kind::Call { into, .. } => {
                for local in into.iter_mut() {
                    *local = self.local(*local);
                }
            }
            _ => {}
        }
        expr.span = self.span(builder, expr.span);
        builder.body.exprs.push(expr)
    }

    /// Goes on after the copy, with what it returned in `results`.
    fn blocks(&mut self, builder: &mut Builder<'_>, results: &[LocalId]) {
        let mut copies = SecondaryMap::<BlockId, Option<BlockId>>::new();
        let after = builder.block("returned");
        for &block in &self.callee.layout {
            copies[block] = Some(builder.block(self.callee.blocks[block].role));
        }
        for id in self.callee.layout.clone() {
            let mut block = self.callee.blocks[id].clone();
            builder.enter(copies[id].unwrap_or(after));
            for statement in block.statements {
                let copy = self.tree(builder, statement);
                builder.emit(copy);
            }
            for operand in block.exit.operands_mut().iter_mut() {
                *operand = self.tree(builder, *operand);
            }
            block.exit.retarget(|next| copies[next].unwrap_or(after));
            builder.span = self.span(builder, block.exit_span);
            if let Exit::Return(values) = block.exit {
                // The routine's end has no work left: taking its results is the caller's.
                builder.span = self.call;
                for (&result, value) in results.iter().zip(values) {
                    builder.assign_local(result, value);
                }
                block.exit = Exit::Jump(after);
            }
            builder.exit(block.exit);
        }
        builder.span = self.call;
        builder.enter(after);
    }
}
