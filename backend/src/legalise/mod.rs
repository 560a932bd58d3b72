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

use plc_middle::{Builder, Kind, Level, Library, Mode, Module, Op};

use self::byte_memory::ByteMemory;
pub(crate) use self::growth::GrowingArrays;
use self::inventory::Inventory;
pub(crate) use self::limits::keeps_wide_constant;
pub(crate) use self::slices::{LENGTH_SUFFIX, split_slices};
pub(crate) use self::stacks::HEADER_CELLS;
use crate::{Limitation, Options, Target, snippet};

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
    let integers = options.target.row().description.integers;
    // The library makes the check of a bit operation. This one keeps the passes from dropping that.
    let checks_bits = options.level == Level::Optimised && !options.unchecked;
    let can_leave = |kind: &Kind| match kind {
        Kind::Op(Op::Add(mode) | Op::Sub(mode) | Op::Mul(mode)) => *mode == Mode::Wrapping,
        Kind::Op(Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight) => {
            checks_bits
        }
        _ => false,
    };
    let check = Op::Check {
        low: *integers.start(),
        high: *integers.end(),
    };
    for function in module.functions.keys() {
        let mut exprs = module.functions[function].body.exprs.values();
        if !exprs.any(|expr| can_leave(&expr.kind)) {
            continue;
        }
        Builder::edit(module, function).rewrite(|builder, id| {
            let expr = &builder.body[id];
            let Kind::Op(mut op) = expr.kind else {
                return None;
            };
            if !can_leave(&expr.kind) {
                return None;
            }
            let operands = expr.operands.to_vec();
            let narrowed = builder.op(op.with_mode(overflow_mode(options.unchecked)), operands);
            match op.mode() {
                Some(_) => Some(narrowed),
                None => Some(builder.op(check, (narrowed,))),
            }
        });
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
    /// Whether routines of the run-time library may have been added.
    pub(crate) has_linked: bool,
}

pub(crate) fn legalise(module: &mut Module, options: Options) -> Legalised {
    let row = options.target.row();
    let inventory = Inventory::of(module, options.target);
    inventory.each_function(module, |builder| {
        switches::lower_switches(builder, row.has_switch);
        compound::split_compound_operations(builder, &row);
    });
    match options.target {
        // It has an instruction for every other operation.
        Target::Plc => Legalised::default(),
        Target::Ewvm => legalise_for_ewvm(module, &inventory, options),
    }
}

/// The library of `ewvm`, with the constants that describe one program's byte memory.
fn library(constants: &str) -> Library<'_> {
    Library::new(&[&LIBRARY[..], &[constants]].concat()).with_assembler(snippet::assemble)
}

fn legalise_for_ewvm(module: &mut Module, inventory: &Inventory, options: Options) -> Legalised {
    let limitations = limits::find_limitations(module, inventory, options.target);
    let growing = growth::growing_arrays(module, &inventory.functions);
    let reads_often = streams::reads_often(module, &inventory.functions);
    let bytes = ByteMemory::lay_out(module, inventory, options.unchecked);
    let constants = bytes.constants();
    let library = library(&constants);
    strings::lower_strings(module, &library, inventory, options.unchecked);
    stacks::shrink_stacks(module, &library);
    let has_handles = inventory.has(Op::PointTo);
    let mut reading = streams::Reading::of(inventory, options.unchecked);
    if reads_often && options.level == Level::Optimised {
        reading.keep_suffix(module, inventory);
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
        has_linked: true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_of_the_library_is_well_formed() {
        let mut module = plc_middle::parse("fn main() {}").unwrap();
        let constants = ByteMemory::lay_out(&mut module, &Inventory::default(), false).constants();
        let library = library(&constants);
        for name in library.function_names() {
            library.link(&mut module, name, None);
        }
        assert_eq!(plc_middle::verify(&module), Ok(()));
    }
}
