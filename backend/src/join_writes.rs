//! Writes neighbouring numbers and literals as one string, where that makes EWVM's page smaller.
//!
//! ```text
//! write(n); write(" "); write(m)   =>   write(text(n) ++ " " ++ text(m))
//! ```
//!
//! The page repeats its record of the whole run once for each write. But a join makes strings, which
//! the record lists at every later step, so it pays only where the record is heavy anyway: beside
//! large arrays, and for the answer of a program that has read many lines, each of them a string.

use cranelift_entity::{EntitySet, SecondaryMap};
use plc_middle::{
    BlockId, Body, Builder, Constant, Expr, ExprId, FunctionId, Kind, Module, Op, TypeId,
};
use plc_vm::ewvm::{STRING_UNITS, can_be_literal};

use crate::snippet::Snippet;
use crate::snippet::steps::WRITECHR;

/// A joined write adds some 50 bytes to each later step and a cell takes 2 to 5, so from this many
/// cells on, joining pays for up to about a hundred lines.
const LEAST_CELLS: u64 = 600;
/// Outside a loop, a shorter run saves too little for the steps that it costs.
const SHORTEST_LONE_RUN: usize = 6;
/// The longest printed forms of an exact integer and of a real.
const LONGEST_INTEGER: usize = 17;
const LONGEST_REAL: usize = 25;

/// For a module that has been legalised, in which a string is EWVM's own.
pub(crate) fn join_writes(module: &mut Module, reads_often: bool) {
    if reserved_cells(module) >= LEAST_CELLS {
        for function in module.functions.keys() {
            join_in_function(&mut Builder::edit(module, function), &EntitySet::new());
        }
    } else if reads_often {
        let before_reads = blocks_before_reads(module);
        join_in_function(&mut Builder::edit(module, FunctionId::ENTRY), &before_reads);
    }
}

fn join_in_function(builder: &mut Builder<'_>, spared: &EntitySet<BlockId>) {
    if builder.body.layout.is_empty() {
        return;
    }
    let blocks: Vec<_> = builder.body.blocks_in_loops().collect();
    for (block, is_in_loop) in blocks
        .into_iter()
        .filter(|&(block, _)| !spared.contains(block))
    {
        let repeats = is_in_loop || builder.function != FunctionId::ENTRY;
        let shortest = if repeats { 2 } else { SHORTEST_LONE_RUN };
        let statements = std::mem::take(&mut builder.body.blocks[block].statements);
        builder.body.blocks[block].statements = join_runs(builder, &statements, shortest);
    }
}

/// The entry's blocks that may be followed by one that reads.
fn blocks_before_reads(module: &Module) -> EntitySet<BlockId> {
    let is_read = |expr: &Expr| Snippet::of(&expr.kind).is_some_and(Snippet::reads_input);
    let readers = module.functions_reaching(is_read);
    let body = &module.functions[FunctionId::ENTRY].body;
    let mut predecessors = SecondaryMap::<BlockId, Vec<BlockId>>::new();
    let mut pending = Vec::new();
    for &block in &body.layout {
        for successor in body.blocks[block].exit.successors() {
            predecessors[successor].push(block);
        }
        let mut reads = false;
        for root in body.blocks[block].roots() {
            body.visit_tree(root, &mut |_, expr| {
                reads |= is_read(expr) || matches!(expr.kind, Kind::Call { function, .. } | Kind::Try(function) if readers.contains(function));
            });
        }
        if reads {
            pending.push(block);
        }
    }
    let mut before = EntitySet::new();
    while let Some(block) = pending.pop() {
        pending.extend(
            predecessors[block]
                .iter()
                .filter(|&&earlier| before.insert(earlier)),
        );
    }
    before
}

/// Those of the arrays and records that are on the stack for the whole run.
fn reserved_cells(module: &Module) -> u64 {
    let mut globals = EntitySet::new();
    let mut locals = EntitySet::new();
    let mut cells = 0u64;
    for (id, function) in module.live_functions() {
        function.body.visit(|_, expr| {
            let is_new = match expr.kind {
                Kind::Global(global) => globals.insert(global),
                Kind::Local(local) => id == FunctionId::ENTRY && locals.insert(local),
                _ => false,
            };
            if is_new && module.types.is_aggregate(module.types.inner(expr.ty)) {
                cells = cells.saturating_add(module.types.cells(module.types.inner(expr.ty)));
            }
        });
    }
    cells
}

fn join_runs(builder: &mut Builder<'_>, mut statements: &[ExprId], shortest: usize) -> Vec<ExprId> {
    let mut joined = Vec::new();
    while !statements.is_empty() {
        let length = run_length(&builder.body, statements).max(1);
        let (run, rest) = statements.split_at(length);
        if length < shortest {
            joined.extend(run);
        } else {
            joined.push(join(builder, run));
        }
        statements = rest;
    }
    joined
}

/// How many of the first statements are writes that fit one string.
fn run_length(body: &Body, statements: &[ExprId]) -> usize {
    let mut units = 0;
    for (index, &statement) in statements.iter().enumerate() {
        // What a write shows must be out before a later operand can fail.
        let operands = &body[statement].operands;
        let can_wait = index == 0
            || operands
                .iter()
                .all(|&operand| body[operand].effects.is_harmless());
        match longest_text(body, statement) {
            Some(length) if can_wait && units + length <= STRING_UNITS => units += length,
            _ => return index,
        }
    }
    statements.len()
}

/// None unless the statement is a write whose length has a bound.
fn longest_text(body: &Body, statement: ExprId) -> Option<usize> {
    match (&body[statement].kind, &body[statement].operands[..]) {
        _ if written_character(body, statement).is_some() => Some(1),
        (Kind::Op(Op::Write), &[value]) => match (body.constant(value), body[value].ty) {
            (Some(Constant::String(text)), _) => Some(text.encode_utf16().count()),
            (_, TypeId::INT) => Some(LONGEST_INTEGER),
            (_, TypeId::REAL) => Some(LONGEST_REAL),
            _ => None,
        },
        _ => None,
    }
}

/// For the write of one constant character that a literal can hold.
fn written_character(body: &Body, statement: ExprId) -> Option<char> {
    match (&body[statement].kind, &body[statement].operands[..]) {
        (Kind::Op(Op::WriteLine), _) => Some('\n'),
        (kind, &[value]) if Snippet::of(kind)?.0 == [WRITECHR] => {
            let character = char::from(u8::try_from(body.ordinal(value)?).ok()?);
            can_be_literal(&character.to_string()).then_some(character)
        }
        _ => None,
    }
}

fn join(builder: &mut Builder<'_>, writes: &[ExprId]) -> ExprId {
    builder.span = builder.body[writes[0]].span;
    let mut whole = text_of(builder, writes[0]);
    for &write in &writes[1..] {
        let part = text_of(builder, write);
        whole = builder.op(Op::Concat, (whole, part));
    }
    builder.op(Op::Write, (whole,))
}

fn text_of(builder: &mut Builder<'_>, write: ExprId) -> ExprId {
    if let Some(character) = written_character(&builder.body, write) {
        return builder.value(character.to_string().as_str());
    }
    let value = builder.body[write].operands[0];
    match builder.ty(value) {
        TypeId::INT => builder.op(Op::IntToText, (value,)),
        TypeId::REAL => builder.op(Op::RealToText, (value,)),
        _ => value,
    }
}
