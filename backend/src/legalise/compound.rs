//! Splits the operations that stand for two.

use plc_middle::{Builder, Constant, Effects, ExprId, Kind, Mode, Op, TypeId};

use crate::target::Row;

pub(super) fn split_compound_operations(builder: &mut Builder<'_>, target: &Row) {
    builder.rewrite(|builder, id| {
        let Kind::Op(op) = builder.body[id].kind else { return None };
        let operands = builder.body[id].operands.clone();
        let first_step = match op {
            Op::Compare(relation) if builder.ty(operands[0]) == TypeId::STRING => {
                let is_empty = matches!(builder.body.constant(operands[1]), Some(Constant::String(text)) if text.is_empty());
                let order = if is_empty { builder.op(Op::Length, (operands[0],)) } else { builder.op(Op::CompareText, operands.into_vec()) };
                return Some(builder.compare(order, relation, 0));
            }
            Op::Wrap { low: 0, high } => return Some(builder.op(Op::BitAnd, (operands[0], high))),
            Op::Wrap { high, .. } if target.description.has_bit_operations => {
                let spare = i64::from(high.leading_zeros()) - 1;
                let raised = builder.op(Op::ShiftLeft, (operands[0], spare));
                return Some(builder.op(Op::ShiftRightSigned, (raised, spare)));
            }
            Op::Cut if !target.cuts_in_place => return Some(join_what_is_left(builder, [operands[0], operands[1], operands[2]])),
Op::MemoryEnd => return target.memory_end.map(|end| builder.value(end)),
            Op::Argument if !target.has_arguments => return Some(builder.sequence(operands.into_vec(), "")),
            Op::WriteError => return Some(write_error(builder, operands[0], target)),
            Op::Write => return write_in_parts(builder, operands[0]),
            Op::WritePadded if builder.body.ordinal(operands[1]).is_some_and(|width| width <= 0) => {
                return Some(builder.op(Op::Write, (operands[0],)));
            }
            Op::ReadRestLine if target.reads_within_lines => Op::ReadRest,
            Op::ReadIntLine if target.reads_within_lines => Op::ReadInt,
            Op::ReadRealLine if target.reads_within_lines => Op::ReadReal,
            _ => return None,
        };
        let read = builder.op(first_step, ());
        Some(builder.bind([read], |builder, [read]| {
            let skip = builder.op(Op::SkipLine, ());
            builder.sequence(vec![skip], read)
        }))
    });
}

/// Writes the parts of a joined string one by one, if nothing can tell, so that it is never made.
fn write_in_parts(builder: &mut Builder<'_>, text: ExprId) -> Option<ExprId> {
    let is_made = matches!(
        builder.body[text].kind,
        Kind::Op(Op::Concat | Op::CharToText | Op::IntToText | Op::RealToText)
    );
    if !is_made
        || builder.body[text]
            .effects
            .any(Effects::TRAPS | Effects::WRITES | Effects::INPUT_OUTPUT)
    {
        return None;
    }
    let mut pending = vec![text];
    let mut writes = Vec::new();
    while let Some(part) = pending.pop() {
        match builder.body[part].kind {
            Kind::Op(Op::Concat | Op::CharToText | Op::IntToText | Op::RealToText) => {
                pending.extend(builder.body[part].operands.iter().rev())
            }
            _ => writes.push(builder.op(Op::Write, (part,))),
        }
    }
    let last = writes.pop()?;
    Some(builder.sequence(writes, last))
}

fn join_what_is_left(builder: &mut Builder<'_>, operands: [ExprId; 3]) -> ExprId {
    builder.bind(operands, |builder, [variable, skipped, count]| {
        let [before, after, whole] = [(); 3].map(|()| builder.load(variable));
        let head = builder.op(Op::Substring, (before, 0, skipped));
        let [gone, start] = [(); 2].map(|()| builder.op(Op::Add(Mode::Exact), (skipped, count)));
        let length = builder.op(Op::Length, (whole,));
        let rest = builder.op(Op::Sub(Mode::Exact), (length, gone));
        let tail = builder.op(Op::Substring, (after, start, rest));
        let joined = builder.op(Op::Concat, (head, tail));
        builder.store(variable, joined)
    })
}

fn write_error(builder: &mut Builder<'_>, text: ExprId, target: &Row) -> ExprId {
    builder.bind([text], |builder, [text]| {
        let mut statements = Vec::new();
        if target.has_error_stream {
            statements.push(builder.op(Op::UseErrors, ()));
            statements.push(builder.op(Op::Write, (text,)));
            statements.push(builder.op(Op::UseOutput, ()));
        }
        builder.sequence(statements, target.has_error_stream)
    })
}
