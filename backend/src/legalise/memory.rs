//! Arrays, records and the heap on EWVM. `library/cells.ir` describes their layout.

use plc_middle::{Builder, ExprId, Kind, Library, Op, TypeId};

use super::GrowingArrays;
use crate::snippet::snippet;
use crate::snippet::steps::*;

/// Up to this many cells are handled without a loop.
const UNROLLED: u64 = 4;

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    growing: &GrowingArrays,
    has_handles: bool,
) -> Option<ExprId> {
    let operands = builder.body[id].operands.clone();
    let ty = builder.ty(id);
    let cells = |builder: &Builder<'_>, ty| builder.module.types.cells(ty);
    match builder.body[id].kind {
        Kind::Store if builder.module.types.is_aggregate(builder.ty(operands[1])) => {
            let count = cells(builder, builder.ty(operands[1]));
            let source = builder.body[operands[1]].operands[0];
            if count <= UNROLLED {
                let mut steps = Vec::new();
                for cell in 0..count as i64 {
                    steps.extend([COPY_TWO, load(cell), store(cell)]);
                }
                steps.push(POP_TWO);
                return Some(snippet(builder, steps, (operands[0], source), ty));
            }
            let to = as_cell(builder, operands[0]);
            let from = as_cell(builder, source);
            Some(library.call(builder, "copy_cells", (to, from, count as i64)))
        }
        Kind::Clear => {
            let count = cells(builder, builder.target(operands[0]));
            let first = as_cell(builder, operands[0]);
            Some(library.call(builder, "clear_cells", (first, count as i64)))
        }
        Kind::Op(Op::New) => {
            let count = cells(builder, builder.module.types.inner(ty));
            if count <= UNROLLED {
                // The first cell of a live object holds its own address.
                let mut steps = vec![alloc(count as i64 + 1), DUP, DUP, store(0)];
                for cell in 1..=count as i64 {
                    steps.extend([DUP, Int(0), store(cell)]);
                }
                return Some(snippet(builder, steps, (), ty));
            }
            let object = library.call(builder, "new_object", (count as i64,));
            Some(builder.cast(object, ty))
        }
        // Only a checked dereference follows a handle.
        Kind::Deref { checked: false } if has_handles => Some(builder.deref(operands[0], true)),
        Kind::Op(op @ (Op::PointTo | Op::Coincide | Op::Dispose))
            if has_handles || op == Op::Coincide =>
        {
            let routine = match op {
                Op::PointTo => "point_to",
                Op::Coincide => "coincide",
                _ => "dispose_owned",
            };
            let cells: Vec<_> = operands
                .iter()
                .map(|&operand| as_cell(builder, operand))
                .collect();
            let result = library.call(builder, routine, cells);
            Some(if op == Op::PointTo {
                builder.cast(result, ty)
            } else {
                result
            })
        }
        Kind::Op(Op::Dispose) => {
            let object = builder.deref(operands[0], true);
            Some(snippet(builder, [Int(-1), Int(0), STOREN], (object,), ty))
        }
        Kind::Op(Op::Count) => {
            let array = as_cell(builder, operands[0]);
            Some(library.call(builder, "count", (array,)))
        }
        Kind::Op(Op::Resize) => {
            let array = builder.target(operands[0]);
            let size = cells(builder, builder.module.types.inner(array)) as i64;
            let arguments = vec![
                as_cell(builder, operands[0]),
                operands[1],
                builder.value(size),
                builder.value(growing.contains(&array)),
            ];
            Some(library.call(builder, "resize", arguments))
        }
        _ => None,
    }
}

/// The library takes every address and block as an `int`.
fn as_cell(builder: &mut Builder<'_>, value: ExprId) -> ExprId {
    builder.cast(value, TypeId::INT)
}
