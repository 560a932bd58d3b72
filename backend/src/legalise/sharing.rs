//! Marks a block as shared wherever a second variable comes to hold it.
//!
//! On EWVM a long string and a dynamic array are blocks, and nothing counts their owners. A block
//! may be changed in place, or resized, only while one variable holds it. So its second cell, which
//! holds its room, is set to 0 for good when it is copied; whoever changes it next makes a new one.
//!
//! ```text
//! b = a                   =>   b = share(a)
//! second = first (records)  =>   share_all(&first); second = first
//! ```

use cranelift_entity::EntitySet;
use indexmap::IndexMap;
use plc_middle::{
    Builder, Exit, Expr, ExprId, FunctionId, Kind, Library, LocalId, Module, Op, Span, Type,
    TypeId, Variable,
};

pub(super) struct Sharing<'a> {
    library: &'a Library<'a>,
    /// Whether the strings in arrays, records and the heap are blocks.
    has_string_blocks: bool,
    /// The functions in whose call an array may be resized.
    resizers: EntitySet<FunctionId>,
    /// The function that marks the blocks in a value of each type, if it has any.
    markers: IndexMap<TypeId, Option<FunctionId>>,
}

impl<'a> Sharing<'a> {
    pub(super) fn new(
        module: &Module,
        library: &'a Library<'a>,
        has_string_blocks: bool,
        resizes: bool,
    ) -> Self {
        let may_resize =
            |expr: &Expr| matches!(expr.kind, Kind::Op(Op::Resize) | Kind::CallIndirect);
        let resizers = if resizes {
            module.functions_reaching(may_resize)
        } else {
            EntitySet::new()
        };
        Self {
            library,
            has_string_blocks,
            resizers,
            markers: IndexMap::new(),
        }
    }

    /// For the dynamic arrays of a function, and for the blocks inside what it copies.
    pub(super) fn mark_copies(&mut self, builder: &mut Builder<'_>) {
        let is_resized = !self.resizers.is_empty();
        builder.rewrite(|builder, id| {
            let operands = builder.body[id].operands.clone();
            match builder.body[id].kind {
                Kind::Store if builder.module.types.is_aggregate(builder.ty(operands[1])) => {
                    let source = builder.body[operands[1]].operands[0];
                    self.mark_contents(builder, source);
                }
                Kind::Op(Op::Resize) => self.mark_contents(builder, operands[0]),
                // While no array is resized, nothing can tell that one has been lent.
                Kind::Call { function, .. } if !self.resizers.contains(function) => {}
                Kind::Call { .. }
                | Kind::CallIndirect
                | Kind::Store
                | Kind::Conditional
                | Kind::Sequence
                    if is_resized =>
                {
                    for operand in operands {
                        self.mark_array(builder, operand);
                    }
                }
                _ => {}
            }
            None
        });
        if is_resized {
            self.mark_results(builder);
        }
    }

    /// A function's own variable ends with the call, so it hands its array over.
    fn mark_results(&self, builder: &mut Builder<'_>) {
        let parameters = builder.module.functions[builder.function]
            .signature
            .parameters
            .len();
        for block in builder.body.layout.clone() {
            let Exit::Return(values) = builder.body.blocks[block].exit.clone() else {
                continue;
            };
            for value in values {
                let local = builder.body.loaded_local(value);
                if local.is_none_or(|local| (local.as_u32() as usize) < parameters) {
                    self.mark_array(builder, value);
                }
            }
        }
    }

    /// If the value is a dynamic array that a variable still holds.
    fn mark_array(&self, builder: &mut Builder<'_>, value: ExprId) {
        let ty = builder.ty(value);
        if builder.body[value].kind != Kind::Load
            || !matches!(builder.module.types[ty], Type::Dynamic(_))
        {
            return;
        }
        let array = builder.relocate(value);
        let block = builder.cast(array, TypeId::STRING);
        let marked = self.library.call(builder, "share", (block,));
        let array = builder.cast(marked, ty);
        builder.body.replace(value, array);
    }

    /// Before the cells at `address`, or the elements of the dynamic array there, are copied.
    fn mark_contents(&mut self, builder: &mut Builder<'_>, address: ExprId) {
        let ty = builder.target(address);
        let Some(marker) = self.marker(builder.module, ty) else {
            return;
        };
        let original = builder.relocate(address);
        let marked = builder.bind([original], |builder, [held]| {
            let call = builder.call(marker, (held,));
            builder.sequence(vec![call], held)
        });
        builder.body.replace(address, marked);
    }

    fn marker(&mut self, module: &mut Module, ty: TypeId) -> Option<FunctionId> {
        if let Some(&known) = self.markers.get(&ty) {
            return known;
        }
        let parts = match module.types[ty] {
            Type::Record(_) => module.types.fields(ty).to_vec(),
            _ => vec![module.types.inner(ty)],
        };
        let marks: Vec<_> = parts
            .into_iter()
            .map(|part| self.mark_for(module, part))
            .collect();
        let has_blocks = marks.iter().any(Option::is_some);
        let marker = has_blocks.then(|| self.build_marker(module, ty, &marks));
        self.markers.insert(ty, marker);
        marker
    }

    fn mark_for(&mut self, module: &mut Module, part: TypeId) -> Option<Mark> {
        match module.types[part] {
            Type::String if self.has_string_blocks => Some(Mark::Block),
            Type::Dynamic(_) if !self.resizers.is_empty() => Some(Mark::Block),
            Type::Array { .. } | Type::Record(_) => {
                plc_middle::recurse(|| self.marker(module, part)).map(Mark::Within)
            }
            _ => None,
        }
    }

    /// `marks` has one for each field, or one for the element.
    fn build_marker(&self, module: &mut Module, ty: TypeId, marks: &[Option<Mark>]) -> FunctionId {
        let parameter = Variable::new("value", module.types.reference(ty));
        let function = module.declare("share_all", Span::NONE, vec![parameter], Vec::new());
        let builder = &mut Builder::new(module, function);
        let value = LocalId::from_u32(0);
        for (field, mark) in marks.iter().enumerate() {
            let Some(mark) = *mark else { continue };
            let (first, end) = match builder.module.types[ty] {
                Type::Array { first, length, .. } => (first, builder.value(first + length as i64)),
                Type::Dynamic(_) => {
                    let array = builder.load(value);
                    let array = builder.cast(array, TypeId::INT);
                    (0, self.library.call(builder, "count_shared", (array,)))
                }
                _ => {
                    let part = builder.field(value, field);
                    self.emit_mark(builder, mark, part);
                    continue;
                }
            };
            let end = builder.hold(end);
            builder.for_range(first, end, |builder, index| {
                let element = builder.index(value, index, false);
                self.emit_mark(builder, mark, element);
            });
        }
        builder.exit(Exit::Return(Vec::new()));
        function
    }

    fn emit_mark(&self, builder: &mut Builder<'_>, mark: Mark, address: ExprId) {
        let call = match mark {
            Mark::Block => {
                let value = builder.load(address);
                let block = builder.cast(value, TypeId::STRING);
                self.library.call(builder, "share", (block,))
            }
            Mark::Within(marker) => builder.call(marker, (address,)),
        };
        builder.emit(call);
    }
}

/// What marks a part of an array or a record.
#[derive(Clone, Copy)]
enum Mark {
    /// It is a block itself.
    Block,
    /// This function marks those within it.
    Within(FunctionId),
}
