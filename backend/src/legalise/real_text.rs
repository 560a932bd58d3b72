//! Reals with a number of decimals, which on EWVM are made by `library/real_text.ir`.

use cranelift_entity::EntitySet;
use plc_middle::{Body, Builder, ExprId, Kind, Library, Op};

/// Up to this exponent, a power of ten is exact as a double.
const EXACT_POWER: i64 = 22;
/// What is left of a text whose start has been written is longer than this, and so gets no padding.
const WIDEST_FIELD: i64 = 80;

/// The expressions whose value is written at once.
pub(super) fn written_values(body: &Body) -> EntitySet<ExprId> {
    let mut written = EntitySet::new();
    body.visit(|_, expr| {
        let is_write = match expr.kind {
            Kind::Op(Op::Write) => true,
            Kind::Op(Op::WritePadded) => {
                let width = body.ordinal(expr.operands[1]);
                width.is_some_and(|width| width <= WIDEST_FIELD)
            }
            _ => false,
        };
        if is_write {
            written.insert(expr.operands[0]);
        }
    });
    written
}

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    written: &EntitySet<ExprId>,
) -> Option<ExprId> {
    let Kind::Op(op) = &builder.body[id].kind else {
        return None;
    };
    let [value, decimals] = builder.body[id].operands[..] else {
        return None;
    };
    let is_written = written.contains(id);
    match (*op, builder.body.ordinal(decimals)) {
        (Op::Fixed, Some(count @ 0..=EXACT_POWER)) => {
            let unit = (0..count).fold(1.0, |unit, _| unit * 10.0);
            let arguments = vec![
                value,
                decimals,
                builder.value(unit),
                builder.value(is_written),
            ];
            Some(library.call(builder, "fixed", arguments))
        }
        (Op::Fixed, _) => Some(library.call(builder, "fixed_to", (value, decimals, is_written))),
        (Op::Scientific, _) => Some(library.call(builder, "scientific", (value, decimals))),
        _ => None,
    }
}
