//! Splits each slice into the address of its first element and its length, for a target whose
//! values have no room for both.
//!
//! ```text
//! fn sum(a: &[..]int)         =>   fn sum(a: &[..]int, a_length: int)
//! (*a)[i]?                    =>   (*a)[@slice_index(i, a_length)]
//! @sum(slice(&$table))        =>   @sum(slice(&$table), 10)
//! ```
//!
//! What keeps the type of a slice is then a bare address. This runs before the optimiser, which
//! sees each length as an ordinary integer, and can prove an index's check away.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use plc_middle::{
    Body, Builder, ExprId, Kind, Library, LocalId, Mode, Module, Op, Relation, Signature, Type,
    TypeId, Types, Variable,
};
use rustc_hash::FxHashMap;

const LIBRARY: &str = include_str!("../library/slices.ir");

/// What follows a slice's name in that of the local with its length.
pub(crate) const LENGTH_SUFFIX: &str = "_length";

pub(crate) fn split_slices(module: &mut Module) {
    if !module.types.all().any(|ty| matches!(ty, Type::Slice(_))) {
        return;
    }
    let types = module.types.clone();
    module
        .types
        .change_signatures(|signature| add_lengths(signature, &types));
    for function in module.functions.values_mut() {
        add_lengths(&mut function.signature, &types);
    }
    let library = Library::new(&[LIBRARY]);
    for function in module.functions.keys() {
        let builder = &mut Builder::edit(module, function);
        let length_locals = add_length_locals(&mut builder.body, &types);
        let mut splitter = Splitter {
            library: &library,
            length_locals,
            lengths: FxHashMap::default(),
        };
        builder.rewrite(|builder, id| splitter.split(builder, id));
    }
}

fn add_lengths(signature: &mut Signature, types: &Types) {
    for parameter in std::mem::take(&mut signature.parameters) {
        signature.parameters.push(parameter);
        if types.is_slice(parameter) {
            signature.parameters.push(TypeId::INT);
        }
    }
}

/// Puts each straight after its slice, so that a parameter's is a parameter too.
fn add_length_locals(body: &mut Body, types: &Types) -> FxHashMap<LocalId, LocalId> {
    let mut locals = PrimaryMap::<LocalId, Variable>::new();
    let mut renumbered = SecondaryMap::<LocalId, Option<LocalId>>::new();
    let mut lengths = FxHashMap::default();
    for (old, local) in &body.locals {
        let new = locals.push(local.clone());
        renumbered[old] = Some(new);
        if types.is_slice(local.ty) {
            let suffix = if local.name.is_empty() {
                ""
            } else {
                LENGTH_SUFFIX
            };
            let length = Variable::new(&format!("{}{suffix}", local.name), TypeId::INT);
            lengths.insert(new, locals.push(length.hidden()));
        }
    }
    body.locals = locals;
    let renumber = |local: &mut LocalId| *local = renumbered[*local].unwrap_or(*local);
    for expr in body.exprs.values_mut() {
        match &mut expr.kind {
            Kind::Local(local) => renumber(local),
            Kind::Call { into, .. } => into.iter_mut().for_each(renumber),
            _ => {}
        }
    }
    lengths
}

#[derive(Clone, Copy)]
enum Length {
    Known(i64),
    /// It is there once the slice has been evaluated.
    In(LocalId),
}

struct Splitter<'a> {
    library: &'a Library<'a>,
    length_locals: FxHashMap<LocalId, LocalId>,
    /// Of each expression that gives a slice.
    lengths: FxHashMap<ExprId, Length>,
}

impl Splitter<'_> {
    /// The expression's operands have been split already.
    fn split(&mut self, builder: &mut Builder<'_>, id: ExprId) -> Option<ExprId> {
        let operands = builder.body[id].operands.clone();
        match builder.body[id].kind {
            Kind::Load => {
                let length = self.length_locals.get(&builder.body.loaded_local(id)?)?;
                self.lengths.insert(id, Length::In(*length));
                None
            }
            Kind::Sequence => {
                let length = *self.lengths.get(operands.last()?)?;
                self.lengths.insert(id, length);
                None
            }
            Kind::Store => {
                let local = *self.length_locals.get(&builder.body.stored_local(id)?)?;
                let length = self.length(builder, operands[1])?;
                let stores = vec![builder.relocate(id), builder.store_local(local, length)];
                Some(builder.statements(stores))
            }
            Kind::Call { .. } | Kind::CallIndirect | Kind::Try(_) => {
                let mut arguments = Vec::new();
                for operand in operands {
                    arguments.push(operand);
                    arguments.extend(self.length(builder, operand));
                }
                builder.body.exprs[id].operands = arguments.into();
                None
            }
            Kind::Index { checked: true } => {
                let length = self.length(builder, operands[0])?;
                let index = self
                    .library
                    .call(builder, "slice_index", (operands[1], length));
                Some(builder.index(operands[0], index, false))
            }
            Kind::Op(Op::SliceLength) => {
                let length = self.length(builder, operands[0])?;
                if builder.body[operands[0]].effects.is_harmless() {
                    return Some(length);
                }
                Some(builder.sequence(vec![operands[0]], length))
            }
            Kind::Op(Op::Slice) => match builder.module.types[builder.target(operands[0])] {
                Type::Array { length, .. } => {
                    self.lengths.insert(id, Length::Known(length as i64));
                    None
                }
                _ => Some(self.of_dynamic_array(builder, id, operands[0])),
            },
            Kind::Op(Op::Subslice { first }) => {
                let whole_length = self.length(builder, operands[0])?;
                let operands = [operands[0], whole_length, operands[1], operands[2]];
                Some(
                    builder.bind(operands, |builder, [whole, whole_length, low, high]| {
                        let arguments = vec![
                            builder.value(low),
                            builder.value(high),
                            builder.value(first),
                            builder.value(whole_length),
                        ];
                        let length = self.library.call(builder, "subslice_length", arguments);
                        let skipped = builder.op(Op::Sub(Mode::Exact), (low, first));
                        let start = builder.index(whole, skipped, false);
                        self.starting_at(builder, id, start, length)
                    }),
                )
            }
            _ => None,
        }
    }

    /// None unless the expression is a slice.
    fn length(&self, builder: &mut Builder<'_>, slice: ExprId) -> Option<ExprId> {
        Some(match *self.lengths.get(&slice)? {
            Length::Known(length) => builder.value(length),
            Length::In(local) => builder.value(local),
        })
    }

    fn of_dynamic_array(
        &mut self,
        builder: &mut Builder<'_>,
        slice: ExprId,
        variable: ExprId,
    ) -> ExprId {
        builder.bind([variable], |builder, [variable]| {
            let array = builder.load(variable);
            let length = builder.op(Op::Count, (array,));
            let start = builder.index(variable, 0, false);
            self.starting_at(builder, slice, start, length)
        })
    }

    /// An empty slice has no first element, so `start` is evaluated only for another.
    fn starting_at(
        &mut self,
        builder: &mut Builder<'_>,
        slice: ExprId,
        start: ExprId,
        length: ExprId,
    ) -> ExprId {
        let local = builder.temporary(TypeId::INT);
        self.lengths.insert(slice, Length::In(local));
        let measure = builder.store_local(local, length);
        let has_elements = builder.compare(local, Relation::Unequal, 0);
        let ty = builder.ty(slice);
        let start = builder.cast(start, ty);
        let nowhere = builder.cast(0, ty);
        let address = builder.conditional(has_elements, start, nowhere);
        builder.sequence(vec![measure], address)
    }
}
