//! Rewrites a module, IR to IR, into what its target has instructions for.

mod arithmetic;
mod byte_memory;
mod compound;
mod growth;
mod inventory;
mod limits;
mod memory;
mod real_text;
mod sharing;
mod slices;
mod stacks;
mod streams;
mod string_classes;
mod strings;
mod switches;

use plc_middle::{Builder, ExprId, Kind, Level, Library, Mode, Module, Op, Operands, TypeId};

use self::byte_memory::ByteMemory;
pub(crate) use self::growth::GrowingArrays;
use self::inventory::Inventory;
pub(crate) use self::limits::keeps_wide_constant;
pub(crate) use self::slices::{LENGTH_SUFFIX, split_slices};
pub(crate) use self::stacks::HEADER_CELLS;
use crate::{Limitation, Options};

/// The run-time library of `ewvm`.
const LIBRARY: [&str; 7] = [
    include_str!("../library/integers.ir"),
    include_str!("../library/reals.ir"),
    include_str!("../library/real_text.ir"),
    include_str!("../library/strings.ir"),
    include_str!("../library/streams.ir"),
    include_str!("../library/cells.ir"),
    include_str!("../library/bytes.ir"),
];

/// On a target with narrow integers, says in the IR which operations can leave them, and so trap.
pub(crate) fn narrow_integers(module: &mut Module, options: Options) {
    let integers = options.target.machine(false).integers;
    // The library makes the check of a bit operation. This one keeps the passes from dropping that.
    let checks_bits = options.level == Level::Optimised && !options.unchecked;
    let can_leave = |kind: &Kind| match kind {
        Kind::Op(Op::Add(mode) | Op::Sub(mode) | Op::Mul(mode)) => *mode == Mode::Wrapping,
        Kind::Op(Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight) => {
            checks_bits
        }
        _ => false,
    };
    for function in module
        .functions
        .keys()
        .filter(|_| !options.target.row().is_complete)
    {
        if module.functions[function]
            .body
            .exprs
            .values()
            .any(|expr| can_leave(&expr.kind))
        {
            Builder::edit(module, function).rewrite(|builder, id| {
                let &Kind::Op(mut op) =
                    Some(&builder.body[id].kind).filter(|kind| can_leave(kind))?
                else {
                    return None;
                };
                let new = builder.op(
                    op.with_mode(overflow_mode(options.unchecked)),
                    builder.body[id].operands.to_vec(),
                );
                let check = Op::Check {
                    low: *integers.start(),
                    high: *integers.end(),
                };
                Some(if op.mode().is_some() {
                    new
                } else {
                    builder.op(check, (new,))
                })
            });
        }
    }
}

fn overflow_mode(unchecked: bool) -> Mode {
    if unchecked {
        Mode::Exact
    } else {
        Mode::Checked
    }
}

#[derive(Default)]
pub(crate) struct Legalised {
    pub(crate) limitations: Vec<Limitation>,
    /// The dynamic arrays whose blocks may be longer than they are.
    pub(crate) growing: GrowingArrays,
    pub(crate) reads_often: bool,
}

pub(crate) fn legalise(module: &mut Module, options: Options) -> Legalised {
    let row = options.target.row();
    let inventory = Inventory::of(module, options.target);
    inventory.each_function(module, |builder| {
        switches::lower_switches(builder, row.has_switch);
        compound::split_compound_operations(builder, row.is_complete);
    });
    if row.is_complete {
        return Legalised::default();
    }
    let limitations = limits::find_limitations(module, &inventory, options.target);
    let growing = growth::growing_arrays(module, &inventory.functions);
    let reads_often = streams::reads_often(module, &inventory.functions);
    let bytes = ByteMemory::lay_out(module, &inventory, options.unchecked);
    let constants = bytes.constants();
    let library = Library::new(&[&LIBRARY[..], &[&constants]].concat());
    strings::lower_strings(module, &library, &inventory, options.unchecked);
    stacks::shrink_stacks(module, &library);
    let has_handles = inventory.has(Op::PointTo);
    let mut reading = streams::Reading::of(&inventory, options.unchecked);
    if reads_often && options.level == Level::Optimised {
        reading.keep_suffix(module, &inventory);
    }
    let overflow = overflow_mode(options.unchecked);
    // The library uses some of these operations too, and what it links is visited in its turn.
    inventory.each_function(module, |builder| {
        let written = real_text::written_values(&builder.body);
        builder.rewrite(|builder, id| {
            arithmetic::lower(builder, &library, id, overflow)
                .or_else(|| real_text::lower(builder, &library, id, &written))
                .or_else(|| streams::lower(builder, &library, id, reading))
                .or_else(|| bytes.lower(builder, &library, id))
                .or_else(|| memory::lower(builder, &library, id, &growing, has_handles))
        });
    });
    Legalised {
        limitations,
        growing,
        reads_often,
    }
}

/// Instructions of the target. Since they take and give any type, none at all make a cast.
fn machine(builder: &mut Builder<'_>, code: &str, operands: impl Operands, ty: TypeId) -> ExprId {
    builder.node(Kind::Machine(code.into()), operands, ty)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_of_the_library_is_well_formed() {
        let mut module = plc_middle::parse("fn main() {}").unwrap();
        let constants = ByteMemory::lay_out(&mut module, &Inventory::default(), false).constants();
        let library = Library::new(&[&LIBRARY[..], &[&constants]].concat());
        library
            .function_names()
            .for_each(|name| _ = library.link(&mut module, name, None));
        assert_eq!(plc_middle::verify(&module), Ok(()));
    }
}
