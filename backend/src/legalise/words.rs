//! Byte memory as one array of cells, for a program that uses only whole words of it.

use std::ops::Range;

use plc_middle::{
    Body, Builder, Expr, ExprId, GlobalId, Kind, Library, MEMORY_START, Mode, Module, Op, TypeId,
};

use super::machine;

pub(super) struct Words {
    cells: GlobalId,
    last: i64,
    unchecked: bool,
}

impl Words {
    pub(super) fn new(module: &mut Module, end: i64, unchecked: bool) -> Self {
        let cells = module.types.array(
            MEMORY_START / 8,
            (end - MEMORY_START) as u64 / 8,
            TypeId::INT,
        );
        Self {
            cells: module.global("words", cells),
            last: end / 8 - 1,
            unchecked,
        }
    }

    pub(super) fn lower(
        &self,
        builder: &mut Builder<'_>,
        library: &Library<'_>,
        id: ExprId,
    ) -> Option<ExprId> {
        let operands = builder.body[id].operands.clone();
        Some(match builder.body[id].kind {
            Kind::Op(Op::Reserve) => builder.statements(Vec::new()),
            Kind::Op(Op::FillBytes) => {
                let cells = erased(&builder.body, &builder.body[id])?;
                let first = self.cell(builder, operands[0]);
                let first = machine(builder, "", (first,), TypeId::INT);
                library.call(builder, "clear_cells", (first, cells.end - cells.start))
            }
            Kind::Op(Op::LoadWord) => {
                let cell = self.cell(builder, operands[0]);
                builder.load(cell)
            }
            // A bad address is found only once the value has been evaluated.
            Kind::Op(Op::StoreWord) => {
                builder.bind([operands[0], operands[1]], |builder, [address, value]| {
                    let cell = self.cell(builder, address);
                    builder.store(cell, value)
                })
            }
            _ => return None,
        })
    }

    fn cell(&self, builder: &mut Builder<'_>, address: impl plc_middle::Operand) -> ExprId {
        let (first, address) = (MEMORY_START / 8, builder.value(address));
        let index = match builder.body.ordinal(address) {
            Some(known) if known % 8 == 0 && (first..=self.last).contains(&(known / 8)) => {
                builder.value(known / 8)
            }
            _ if self.unchecked => builder.op(Op::SmallDiv(Mode::Exact), (address, 8)),
            _ => machine(
                builder,
                &format!("pushi 8 fdiv check {first}, {} itof", self.last),
                (address,),
                TypeId::INT,
            ),
        };
        let cells = builder.global_address(self.cells);
        builder.index(cells, index, false)
    }
}

/// The cells of a `FillBytes` that is known to zero whole words.
pub(super) fn erased(body: &Body, fill: &Expr) -> Option<Range<i64>> {
    let [start, count, byte] = [0, 1, 2].map(|index| body.ordinal(fill.operands[index]));
    let (start, count) = start
        .zip(count)
        .filter(|&(start, count)| start >= MEMORY_START && count > 0 && byte == Some(0))?;
    (start % 8 == 0 && count % 8 == 0).then_some(start / 8..start.checked_add(count)? / 8)
}
