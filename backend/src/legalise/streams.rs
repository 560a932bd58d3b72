//! Input and output on EWVM, which reads whole lines and writes UTF-16 units.

use plc_middle::{Builder, Constant, ExprId, Kind, Library, Module, Op, TypeId};

use super::machine;

/// Whether no part of a line is ever left for a later read.
pub(super) fn reads_whole_lines(module: &Module) -> bool {
    module.exprs().all(|(_, expr)| match expr.kind {
        Kind::Op(Op::ReadLine | Op::ReadRestLine | Op::ReadIntLine | Op::ReadRealLine | Op::SkipLine) => true,
        Kind::Op(op) => !op.reads_input(),
        _ => true,
    })
}

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    unchecked: bool,
    whole_lines: bool,
) -> Option<ExprId> {
    let Kind::Op(op) = builder.body[id].kind else { return None };
    let (operands, ty) = (builder.body[id].operands.to_vec(), builder.ty(id));
    let routine = match op {
        Op::ReadLine | Op::ReadRestLine if whole_lines && unchecked => {
            return Some(machine(builder, "read", (), ty));
        }
        Op::ReadIntLine if whole_lines && unchecked => return Some(machine(builder, "read atoi", (), ty)),
        Op::ReadRealLine if whole_lines && unchecked => return Some(machine(builder, "read atof", (), ty)),
        Op::SkipLine if whole_lines => return Some(machine(builder, "read pop 1", (), ty)),
        Op::Flush | Op::UseOutput => return Some(machine(builder, "", (), ty)),
        Op::Clock => return Some(builder.value(0)),
        Op::Write if builder.ty(operands[0]) == TypeId::CHAR => match builder.body.constant(operands[0]) {
            Some(Constant::Char('\n')) => return Some(builder.op(Op::WriteLine, ())),
            _ if is_one_unit(builder, operands[0]) => {
                return Some(machine(builder, "writechr", operands, ty));
            }
            _ => "write_char",
        },
        Op::WriteByte if builder.body.ordinal(operands[0]).is_some_and(|byte| (0..128).contains(&byte)) => {
            return Some(machine(builder, "writechr", operands, ty));
        }
        Op::WriteByte => "write_byte",
        Op::WritePadded => "write_padded",
        Op::ReadLine | Op::ReadRestLine if whole_lines => "next_line",
        Op::ReadLine | Op::ReadRestLine | Op::ReadRest => {
            return Some(library.call(builder, "read_rest", (op != Op::ReadRest,)));
        }
        Op::ReadIntLine if whole_lines => "read_lone_int",
        Op::ReadIntLine => "read_int_line",
        Op::ReadRealLine => "read_real_line",
        Op::SkipLine => "skip_line",
        Op::ReadInt => "read_int",
        Op::ReadReal => "read_real",
        Op::ReadChar => "read_char",
        Op::PeekChar => "peek_char",
        Op::ReadByte => "read_byte",
        Op::ScanInt if unchecked => return Some(machine(builder, "atoi", operands, ty)),
        Op::ScanInt => "scan_int",
        Op::ScanReal => "scan_real",
        _ => return None,
    };
    Some(library.call(builder, routine, operands))
}

/// A character of a native string is one unit, and so is a small constant.
fn is_one_unit(builder: &Builder<'_>, character: ExprId) -> bool {
    matches!(builder.body[character].kind, Kind::Op(Op::CharAt { .. }))
        || builder.body.ordinal(character).is_some_and(|code| code <= 0xFFFF)
}
