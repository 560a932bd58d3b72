//! Arrays, records, the heap and byte memory on EWVM. `library/cells.ir` describes their layout.

use plc_middle::{Builder, ExprId, Kind, Library, MEMORY_START, Op, TypeId};

use super::machine;

/// Up to this many cells are handled without a loop.
const UNROLLED: u64 = 4;

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    capacity: u64,
    has_handles: bool,
) -> Option<ExprId> {
    let (operands, ty) = (builder.body[id].operands.clone(), builder.ty(id));
    let cells = |builder: &Builder<'_>, ty| builder.module.types.cells(ty);
    let routine = match builder.body[id].kind {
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
            return Some(library.call(builder, "copy_cells", (to, from, count as i64)));
        }
        Kind::Clear => {
            let (count, first) = (
                cells(builder, builder.target(operands[0])),
                as_cell(builder, operands[0]),
            );
            return Some(library.call(builder, "clear_cells", (first, count as i64)));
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
            return Some(machine(builder, "", (object,), ty));
        }
        // Only a checked dereference follows a handle.
        Kind::Deref { checked: false } if has_handles => {
            return Some(builder.deref(operands[0], true));
        }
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
            return Some(machine(builder, "", (result,), ty));
        }
        Kind::Op(Op::Dispose) => {
            let object = builder.deref(operands[0], true);
            return Some(machine(builder, "pushi -1 pushi 0 storen", (object,), ty));
        }
        Kind::Op(Op::Count) => {
            let array = as_cell(builder, operands[0]);
            return Some(library.call(builder, "count", (array,)));
        }
        Kind::Op(Op::Resize) => {
            let element = builder.module.types.inner(builder.target(operands[0]));
            let (size, variable) = (cells(builder, element), as_cell(builder, operands[0]));
            return Some(library.call(builder, "resize", (variable, operands[1], size as i64)));
        }
        Kind::Op(Op::Reserve) => {
            return Some(library.call(
                builder,
                "reserve",
                (operands[0], MEMORY_START + capacity as i64),
            ));
        }
        Kind::Op(Op::MemoryEnd) => return Some(builder.value(MEMORY_START + capacity as i64)),
        Kind::Op(Op::LoadByte) => "load_byte",
        Kind::Op(Op::StoreByte) => "store_byte",
        Kind::Op(Op::LoadWord) => "load_word",
        Kind::Op(Op::StoreWord) => "store_word",
        Kind::Op(Op::LoadReal) => "load_real",
        Kind::Op(Op::StoreReal) => "store_real",
        Kind::Op(Op::FillBytes) => "fill_bytes",
        Kind::Op(Op::MoveBytes) => "move_bytes",
        _ => return None,
    };
    Some(library.call(builder, routine, operands.into_vec()))
}

/// The library takes every address and block as an `int`.
fn as_cell(builder: &mut Builder<'_>, value: ExprId) -> ExprId {
    machine(builder, "", (value,), TypeId::INT)
}
