//! Input and output on EWVM, which reads whole lines and writes UTF-16 units.

use plc_middle::{
    Builder, Constant, ExprId, FunctionId, GlobalId, Kind, Library, Module, Op, Relation, Span,
    TypeId,
};

use super::Inventory;
use crate::snippet::steps::*;
use crate::snippet::{Step, snippet};

/// After a number that ends its line, these make it infinite.
const INTEGER_SUFFIX: &str = ".1e999";
const REAL_SUFFIX: &str = "1e999";
/// So many reads in a row are most likely a loop that was unrolled.
const MANY_READS: usize = 8;

/// Whether the program may read many lines.
pub(super) fn reads_often(module: &Module, functions: &[FunctionId]) -> bool {
    let mut reads = 0;
    for &function in functions {
        let body = &module.functions[function].body;
        for (block, is_in_loop) in body.blocks_in_loops() {
            let weight = if is_in_loop || function != FunctionId::ENTRY {
                MANY_READS
            } else {
                1
            };
            for root in body.blocks[block].roots() {
                body.visit_tree(root, &mut |_, expr| {
                    if matches!(expr.kind, Kind::Op(op) if op.reads_input()) {
                        reads += weight;
                    }
                });
            }
        }
    }
    reads >= MANY_READS
}

/// How the program reads.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// Whether no part of a line is ever left for a later read.
    pub(super) whole_lines: bool,
    only_numbers: bool,
    /// Whether a read can leave just the end of a line, and another can notice that.
    leaves_ends: bool,
    unchecked: bool,
    /// The global that holds [`INTEGER_SUFFIX`], if one does.
    kept_suffix: Option<GlobalId>,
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
            kept_suffix: None,
        }
    }

    /// Each `pushs` makes a string, which EWVM's page lists at every later step. This makes one for all reads.
    pub(super) fn keep_suffix(&mut self, module: &mut Module, inventory: &Inventory) {
        let reads_integers = inventory.has(Op::ReadInt) || inventory.has(Op::ReadIntLine);
        if !reads_integers || self.trusts_lines() {
            return;
        }
        let suffix = module.global("suffix", TypeId::STRING);
        module.linked_globals.insert("suffix".to_owned(), suffix);
        Builder::edit(module, FunctionId::ENTRY)
            .at(Span::NONE)
            .prepend(|builder| {
                let address = builder.global_address(suffix);
                // As a constant, it would be propagated back to each read.
                let steps = [Step::Text(INTEGER_SUFFIX.to_owned())];
                let text = snippet(builder, steps, (), TypeId::STRING);
                builder.assign(address, text);
            });
        self.kept_suffix = Some(suffix);
    }

    /// Whether each number is taken to be alone on its line.
    fn trusts_lines(self) -> bool {
        self.unchecked && (self.whole_lines || self.only_numbers)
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
            TypeId::INT => (parse_integer(self.unchecked), INTEGER_SUFFIX, "read_int"),
            _ => (&[ATOF][..], REAL_SUFFIX, "read_real"),
        };
        if self.trusts_lines() {
            return snippet(builder, [&[READ], parse].concat(), (), ty);
        }
        // The quotient is 0 if the suffix has made the number infinite. The test leaves the line for either arm.
        let number = snippet(builder, [READ, DUP, ATOF, Keep], (), TypeId::REAL);
        let suffix = match self.kept_suffix {
            Some(global) if ty == TypeId::INT => builder.value(global),
            _ => builder.value(suffix),
        };
        let is_mixed = snippet(
            builder,
            [Kept, PUSHSP, load(-2), CONCAT, ATOF, FDIV, Keep],
            (number, suffix),
            TypeId::BOOL,
        );
        let line = snippet(builder, [Kept], (), TypeId::STRING);
        let started = library.call(builder, "start_line", (line,));
        let slow = library.call(builder, routine, (ends_line,));
        let slow = builder.sequence(vec![started], slow);
        let mut fast = snippet(builder, [&[Kept], parse].concat(), (), ty);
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
        let is_waiting = builder.compare(end, Relation::Unequal, 0);
        let rest = library.call(builder, routine, (ends_line,));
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
    let operands = builder.body[id].operands.to_vec();
    let ty = builder.ty(id);
    let Reading {
        whole_lines,
        unchecked,
        ..
    } = reading;
    let routine = match op {
        Op::ReadLine | Op::ReadRestLine if whole_lines => {
            let mut steps = vec![READ];
            if !unchecked {
                steps.extend([DUP, STRLEN, CHECK_WHOLE_LINE, POP]);
            }
            return Some(snippet(builder, steps, (), ty));
        }
        Op::ReadInt | Op::ReadReal => return Some(reading.number(builder, library, ty, false)),
        Op::ReadIntLine | Op::ReadRealLine => {
            return Some(reading.number(builder, library, ty, true));
        }
        Op::SkipLine if whole_lines => return Some(snippet(builder, [READ, POP], (), ty)),
        Op::Flush | Op::UseOutput => return Some(builder.statements(Vec::new())),
        Op::Clock | Op::ArgumentCount | Op::Caught => return Some(builder.value(0)),
        Op::Write if builder.ty(operands[0]) == TypeId::CHAR => {
            match builder.body.constant(operands[0]) {
                Some(Constant::Char('\n')) => return Some(builder.op(Op::WriteLine, ())),
                _ if is_one_unit(builder, operands[0]) => {
                    return Some(snippet(builder, [WRITECHR], operands, ty));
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
            return Some(snippet(builder, [WRITECHR], operands, ty));
        }
        Op::WriteByte => "write_byte",
        Op::WritePadded => "write_padded",
        Op::ReadLine | Op::ReadRestLine | Op::ReadRest => {
            return Some(library.call(builder, "read_rest", (op != Op::ReadRest,)));
        }
        Op::SkipLine => "skip_line",
        Op::ReadChar => "read_char",
        Op::PeekChar => "peek_char",
        Op::ReadByte => {
            // EWVM's input has no end. Saying so lets the optimiser drop the program's test for one.
            let byte = library.call(builder, "read_byte", operands);
            return Some(builder.op(Op::Check { low: 0, high: 255 }, (byte,)));
        }
        Op::ScanInt => {
            return Some(snippet(builder, parse_integer(unchecked), operands, ty));
        }
        Op::ScanReal if unchecked => return Some(snippet(builder, [ATOF], operands, ty)),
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

fn parse_integer(unchecked: bool) -> &'static [Step] {
    if unchecked {
        &[ATOI]
    } else {
        &[ATOI, CHECK_EXACT]
    }
}
