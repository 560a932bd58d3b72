//! Writes neighbouring numbers and literals as one string, where that makes EWVM's page smaller.
//!
//! ```text
//! write(n); write(" "); write(m)   =>   write(text(n) ++ " " ++ text(m))
//! ```
//!
//! The page repeats its record of the whole run once for each write. But a join makes strings, which
//! the record lists at every later step, so it pays only beside data that is much larger than they are.

use cranelift_entity::EntitySet;
use plc_middle::{Body, Builder, Constant, ExprId, FunctionId, Kind, Module, Op, TypeId};
use plc_vm::ewvm::STRING_UNITS;

/// A joined write adds some 50 bytes to each later step and a cell takes 2 to 5, so from this many
/// cells on, joining pays for up to about a hundred lines.
const LEAST_CELLS: u64 = 600;
/// The longest printed forms of an exact integer and of a real.
const LONGEST_INTEGER: usize = 17;
const LONGEST_REAL: usize = 25;

/// For a module that has been legalised, in which a string is EWVM's own.
pub(crate) fn join_writes(module: &mut Module) {
    if reserved_cells(module) < LEAST_CELLS {
        return;
    }
    for function in module.functions.keys() {
        let builder = &mut Builder::edit(module, function);
        for block in builder.body.layout.clone() {
            let statements = std::mem::take(&mut builder.body.blocks[block].statements);
            builder.body.blocks[block].statements = join_runs(builder, &statements);
        }
    }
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

fn join_runs(builder: &mut Builder<'_>, mut statements: &[ExprId]) -> Vec<ExprId> {
    let mut joined = Vec::new();
    while let Some(&first) = statements.first() {
        let (run, rest) = statements.split_at(run_length(&builder.body, statements).max(1));
        joined.push(if run.len() == 1 {
            first
        } else {
            join(builder, run)
        });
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
        (Kind::Op(Op::WriteLine), _) => Some(1),
        (Kind::Op(Op::Write), &[value]) => match (body.constant(value), body[value].ty) {
            (Some(Constant::String(text)), _) => Some(text.encode_utf16().count()),
            (_, TypeId::INT) => Some(LONGEST_INTEGER),
            (_, TypeId::REAL) => Some(LONGEST_REAL),
            _ => None,
        },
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
    let Some(&value) = builder.body[write].operands.first() else {
        return builder.value("\n");
    };
    match builder.ty(value) {
        TypeId::INT => builder.op(Op::IntToText, (value,)),
        TypeId::REAL => builder.op(Op::RealToText, (value,)),
        _ => value,
    }
}
