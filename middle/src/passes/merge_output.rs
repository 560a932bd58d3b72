//! Writes neighbouring constants as one string.
//!
//! ```text
//! write("n = "); write(3); write_line()   =>   write("n = 3\n")
//! ```
//!
//! The text goes out at the first write, so nothing between them may trap, read or write a stream.

use crate::builder::Builder;
use crate::ir::{Body, Constant, ExprId, Kind};
use crate::op::{Effects, Op};

/// The most padding that is written out as a constant.
const WIDEST: i64 = 100;

/// Writes neighbouring constants as one string.
pub(super) fn merge_output(builder: &mut Builder<'_>) {
    for block in builder.body.layout.clone() {
        // The first write of a run, all the run's text, and whether that is more than the write's own.
        let mut run: Option<(ExprId, String, bool)> = None;
        let mut statements = std::mem::take(&mut builder.body.blocks[block].statements);
        statements.retain(|&statement| {
            match (constant_output(&builder.body, statement), &mut run) {
                (Some(text), Some((_, all, has_grown))) => {
                    all.push_str(&text);
                    *has_grown = true;
                    return false;
                }
                (Some(text), None) => {
                    run = Some((statement, text, builder.body[statement].operands.len() > 1))
                }
                _ if builder.body[statement]
                    .effects
                    .any(Effects::TRAPS | Effects::INPUT_OUTPUT) =>
                {
                    finish(builder, run.take())
                }
                _ => {}
            }
            true
        });
        finish(builder, run);
        builder.body.blocks[block].statements = statements;
    }
}

fn finish(builder: &mut Builder<'_>, run: Option<(ExprId, String, bool)>) {
    if let Some((first, text, true)) = run {
        builder.span = builder.body[first].span;
        let write = builder.op(Op::Write, (text.as_str(),));
        builder.body.replace(first, write);
    }
}

fn constant_output(body: &Body, statement: ExprId) -> Option<String> {
    let Kind::Op(op) = body[statement].kind else {
        return None;
    };
    let operand = |index: usize| body.constant(*body[statement].operands.get(index)?);
    match (op, operand(0), operand(1)) {
        (Op::WriteLine, ..) => Some("\n".to_owned()),
        (Op::Write, Some(Constant::String(text)), _) => Some(text.to_string()),
        (Op::Write, Some(Constant::Char(character)), _) => Some(character.to_string()),
        // A target refuses an integer that it cannot hold, wherever that stands.
        (Op::Write, Some(&Constant::Int(value)), _) => {
            i32::try_from(value).ok().map(|value| value.to_string())
        }
        (Op::WriteByte, Some(&Constant::Int(byte @ 0..128)), _) => {
            Some(char::from(byte as u8).to_string())
        }
        (
            Op::WritePadded,
            Some(Constant::String(text)),
            Some(&Constant::Int(width @ 0..=WIDEST)),
        ) => Some(format!("{text:>0$}", width as usize)),
        _ => None,
    }
}
