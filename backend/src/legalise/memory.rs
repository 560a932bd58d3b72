//! Arrays, records and the heap on EWVM. `library/cells.ir` describes their layout.

use plc_middle::{Builder, ExprId, Kind, Library, Op, TypeId};

use super::{GrowingArrays, machine};

/// Up to this many cells are handled without a loop.
const UNROLLED: u64 = 4;

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    growing: &GrowingArrays,
    has_handles: bool,
) -> Option<ExprId> {
    let (operands, ty) = (builder.body[id].operands.clone(), builder.ty(id));
    let cells = |builder: &Builder<'_>, ty| builder.module.types.cells(ty);
    match builder.body[id].kind {
        Kind::Store if builder.module.types.is_aggregate(builder.ty(operands[1])) => {
            let (count, source) = (
                cells(builder, builder.ty(operands[1])),
                builder.body[operands[1]].operands[0],
            );
            if count <= UNROLLED {
                let moves: String = (0..count)
                    .map(|cell| format!("copy 2 load {cell} store {cell} "))
                    .collect();
                return Some(machine(
                    builder,
                    &(moves + "pop 2"),
                    (operands[0], source),
                    ty,
                ));
            }
            let (to, from) = (as_cell(builder, operands[0]), as_cell(builder, source));
            Some(library.call(builder, "copy_cells", (to, from, count as i64)))
        }
        Kind::Clear => {
            let (count, first) = (
                cells(builder, builder.target(operands[0])),
                as_cell(builder, operands[0]),
            );
            Some(library.call(builder, "clear_cells", (first, count as i64)))
        }
        Kind::Op(Op::New) => {
            let count = cells(builder, builder.module.types.inner(ty));
            if count <= UNROLLED {
                let zeros: String = (1..=count)
                    .map(|cell| format!(" dup 1 pushi 0 store {cell}"))
                    .collect();
                return Some(machine(
                    builder,
                    &format!("alloc {} dup 1 dup 1 store 0{zeros}", count + 1),
                    (),
                    ty,
                ));
            }
            let object = library.call(builder, "new_object", (count as i64,));
            Some(machine(builder, "", (object,), ty))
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
            Some(machine(builder, "", (result,), ty))
        }
        Kind::Op(Op::Dispose) => {
            let object = builder.deref(operands[0], true);
            Some(machine(builder, "pushi -1 pushi 0 storen", (object,), ty))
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
    machine(builder, "", (value,), TypeId::INT)
}
