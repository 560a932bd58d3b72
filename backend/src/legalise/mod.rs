//! Rewrites a module, IR to IR, into what its target has instructions for.

mod arithmetic;
mod compound;
mod limits;
mod memory;
mod streams;
mod string_classes;
mod strings;
mod switches;

use plc_middle::{Builder, ExprId, FunctionId, Kind, Library, MEMORY_START, Module, Op, Operands, TypeId};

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

pub(crate) fn legalise(module: &mut Module, options: Options) -> Vec<Limitation> {
    let row = options.target.row();
    each_function(module, |builder| {
        switches::lower_switches(builder, row.has_switch);
        compound::split_compound_operations(builder, row.is_complete);
    });
    if row.is_complete {
        return Vec::new();
    }
    let (library, limitations) = (Library::new(&LIBRARY), limits::find_limitations(module, options.target));
    let capacity = module.memory_capacity;
    for name in ["words", "splits"].into_iter().filter(|_| capacity > 0) {
        let cells = module.types.array(MEMORY_START / 8, capacity.div_ceil(8), TypeId::INT);
        let global = module.global(name, cells);
        module.linked_globals.insert(name.to_owned(), global);
    }
    strings::lower_strings(module, &library, options.unchecked);
    // The library uses some of these operations too, and what it links is visited in its turn.
    let has_handles = module.exprs().any(|(_, expr)| expr.kind == Kind::Op(Op::PointTo));
    let whole_lines = streams::reads_whole_lines(module);
    each_function(module, |builder| {
        builder.rewrite(|builder, id| {
            arithmetic::lower(builder, &library, id, options.unchecked)
                .or_else(|| streams::lower(builder, &library, id, options.unchecked, whole_lines))
                .or_else(|| memory::lower(builder, &library, id, capacity, has_handles))
        });
    });
    limitations
}

/// Visits every function, with those that are added meanwhile.
fn each_function(module: &mut Module, mut visit: impl FnMut(&mut Builder<'_>)) {
    let mut next = 0;
    while (next as usize) < module.functions.len() {
        visit(&mut Builder::edit(module, FunctionId::from_u32(next)));
        next += 1;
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
        let (library, mut module) = (Library::new(&LIBRARY), plc_middle::parse("fn main() {}").unwrap());
        library.function_names().for_each(|name| _ = library.link(&mut module, name));
        assert_eq!(plc_middle::verify(&module), Ok(()));
    }
}
