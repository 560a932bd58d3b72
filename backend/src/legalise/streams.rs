//! Input and output on EWVM, which reads whole lines and writes UTF-16 units.

use plc_middle::{Builder, Constant, ExprId, Kind, Library, Op, Relation, TypeId};

use super::{Inventory, machine};

/// `check` fails on a line that may have been cut.
const WHOLE_LINE: &str = "read dup 1 strlen check 0, 99 pop 1";
const EXACT_INTEGER: &str = "atoi check -9007199254740991, 9007199254740991";

/// How the program reads.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// Whether no part of a line is ever left for a later read.
    pub(super) whole_lines: bool,
    only_numbers: bool,
    /// Whether a read can leave just the end of a line, and another can notice that.
    leaves_ends: bool,
    unchecked: bool,
}

impl Reading {
    pub(super) fn of(inventory: &Inventory, unchecked: bool) -> Self {
        use Op::*;
        let whole_lines = inventory.reads_only(|op| {
            matches!(
                op,
                ReadLine | ReadRestLine | ReadIntLine | ReadRealLine | SkipLine
            )
        });
        let only_numbers = inventory
            .reads_only(|op| matches!(op, ReadInt | ReadReal | ReadIntLine | ReadRealLine));
        let leaves_ends = !only_numbers && (inventory.has(ReadInt) || inventory.has(ReadReal));
        Self {
            whole_lines,
            only_numbers,
            leaves_ends,
            unchecked,
        }
    }

    /// A number that is alone on its line takes a short path, and anything else the library's.
    fn number(
        self,
        builder: &mut Builder<'_>,
        library: &Library<'_>,
        ty: TypeId,
        ends_line: bool,
    ) -> ExprId {
        let (parse, suffix, routine) = match ty {
            TypeId::INT => (
                if self.unchecked {
                    "atoi"
                } else {
                    EXACT_INTEGER
                },
                ".1e999",
                "read_int",
            ),
            _ => ("atof", "1e999", "read_real"),
        };
        if self.unchecked && (self.whole_lines || self.only_numbers) {
            return machine(builder, &format!("read {parse}"), (), ty);
        }
        // The suffix makes a number infinite if it ends the line. The test leaves the line for either arm.
        let test = format!("read dup 1 atof pushs \"{suffix}\" pushsp load -2 concat atof fdiv");
        let (is_mixed, line) = (
            machine(builder, &test, (), TypeId::BOOL),
            machine(builder, "", (), TypeId::STRING),
        );
        let started = library.call(builder, "start_line", (line,));
        let slow = library.call(builder, routine, (ends_line,));
        let (slow, mut fast) = (
            builder.sequence(vec![started], slow),
            machine(builder, parse, (), ty),
        );
        if self.leaves_ends {
            let position = library.link_global(builder.module, "position");
            let address = builder.global_address(position);
            let marked = builder.store(address, if ends_line { 0 } else { -1 });
            fast = builder.sequence(vec![marked], fast);
        }
        let fresh = builder.conditional(is_mixed, slow, fast);
        if self.whole_lines {
            return fresh;
        }
        let end = library.link_global(builder.module, "end");
        let (is_waiting, rest) = (
            builder.compare(end, Relation::Unequal, 0),
            library.call(builder, routine, (ends_line,)),
        );
        builder.conditional(is_waiting, rest, fresh)
    }
}

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    reading: Reading,
) -> Option<ExprId> {
    let Kind::Op(op) = builder.body[id].kind else {
        return None;
    };
    let (operands, ty) = (builder.body[id].operands.to_vec(), builder.ty(id));
    let Reading {
        whole_lines,
        unchecked,
        ..
    } = reading;
    let routine = match op {
        Op::ReadLine | Op::ReadRestLine if whole_lines => {
            return Some(machine(
                builder,
                if unchecked { "read" } else { WHOLE_LINE },
                (),
                ty,
            ));
        }
        Op::ReadInt | Op::ReadReal => return Some(reading.number(builder, library, ty, false)),
        Op::ReadIntLine | Op::ReadRealLine => {
            return Some(reading.number(builder, library, ty, true));
        }
        Op::SkipLine if whole_lines => return Some(machine(builder, "read pop 1", (), ty)),
        Op::Flush | Op::UseOutput => return Some(builder.statements(Vec::new())),
        Op::Clock => return Some(builder.value(0)),
        Op::Write if builder.ty(operands[0]) == TypeId::CHAR => {
            match builder.body.constant(operands[0]) {
                Some(Constant::Char('\n')) => return Some(builder.op(Op::WriteLine, ())),
                _ if is_one_unit(builder, operands[0]) => {
                    return Some(machine(builder, "writechr", operands, ty));
                }
                _ => "write_char",
            }
        }
        Op::WriteByte
            if builder
                .body
                .ordinal(operands[0])
                .is_some_and(|byte| (0..128).contains(&byte)) =>
        {
            return Some(machine(builder, "writechr", operands, ty));
        }
        Op::WriteByte => "write_byte",
        Op::WritePadded => "write_padded",
        Op::ReadLine | Op::ReadRestLine | Op::ReadRest => {
            return Some(library.call(builder, "read_rest", (op != Op::ReadRest,)));
        }
        Op::SkipLine => "skip_line",
        Op::ReadChar => "read_char",
        Op::PeekChar => "peek_char",
        Op::ReadByte => "read_byte",
        Op::ScanInt => {
            return Some(machine(
                builder,
                if unchecked { "atoi" } else { EXACT_INTEGER },
                operands,
                ty,
            ));
        }
        Op::ScanReal if unchecked => return Some(machine(builder, "atof", operands, ty)),
        Op::ScanReal => "scan_real",
        _ => return None,
    };
    Some(library.call(builder, routine, operands))
}

/// A character of a native string is one unit, and so is a small constant.
fn is_one_unit(builder: &Builder<'_>, character: ExprId) -> bool {
    matches!(builder.body[character].kind, Kind::Op(Op::CharAt { .. }))
        || builder
            .body
            .ordinal(character)
            .is_some_and(|code| code <= 0xFFFF)
}
