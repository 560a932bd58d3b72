//! Gives each of the module's stacks only the room that it comes to use.
//!
//! EWVM's page shows every cell at every step, so 8,192 cells that are never reached can make it
//! hundreds of megabytes. A stack becomes a small block instead, which a push replaces when it is full.
//!
//! ```text
//! stack[i] = v   =>   if i >= room { room = grow_stack(&stack, room) }; stack[i] = v
//! ```

use plc_middle::{
    Builder, ExprId, FunctionId, GlobalId, Kind, Library, Module, Relation, Span, Type, TypeId,
};

use crate::snippet::snippet;
use crate::snippet::steps::alloc;

const FIRST_ROOM: i64 = 12;
/// The cells of a dynamic array's block that come before its elements.
pub(crate) const HEADER_CELLS: i64 = 2;

pub(super) fn shrink_stacks(module: &mut Module, library: &Library<'_>) {
    for stack in module.stacks.clone() {
        let users = users_of(module, stack);
        if users.is_empty() {
            continue;
        }
        let element = module.types.inner(module.globals[stack].ty);
        module.globals[stack].ty = module.types.intern(Type::Dynamic(element));
        let name = format!("room_for_{}", module.globals[stack].name);
        let room = module.global(&name, TypeId::INT);
        module.linked_globals.insert(name, room);
        for function in users {
            Builder::edit(module, function)
                .rewrite(|builder, id| lower(builder, library, id, stack, room));
        }
        allocate(&mut Builder::edit(module, FunctionId::ENTRY), stack, room);
    }
}

fn users_of(module: &Module, stack: GlobalId) -> Vec<FunctionId> {
    let mut users = Vec::new();
    for (id, function) in module.live_functions() {
        let mut uses = false;
        function
            .body
            .visit(|_, expr| uses |= expr.kind == Kind::Global(stack));
        if uses {
            users.push(id);
        }
    }
    users
}

fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    stack: GlobalId,
    room: GlobalId,
) -> Option<ExprId> {
    if builder.body[id].kind == Kind::Global(stack) {
        return Some(builder.global_address(stack));
    }
    let (element, value) = builder.body[id].as_store()?;
    let &[array, index] = &builder.body[element].operands[..] else {
        return None;
    };
    let is_low = builder
        .body
        .ordinal(index)
        .is_some_and(|index| index < FIRST_ROOM);
    if builder.body[array].kind != Kind::Global(stack) || is_low {
        return None;
    }
    Some(builder.bind([index, value], |builder, [index, value]| {
        let variable = builder.global_address(stack);
        let variable = builder.cast(variable, TypeId::INT);
        let larger = library.call(builder, "grow_stack", (variable, room, index));
        let room_address = builder.global_address(room);
        let grow = builder.store(room_address, larger);
        let is_full = builder.compare(index, Relation::AtLeast, room);
        let nothing = builder.statements(Vec::new());
        let make_room = builder.conditional(is_full, grow, nothing);
        let element = builder.index(array, index, false);
        let push = builder.store(element, value);
        builder.sequence(vec![make_room], push)
    }))
}

fn allocate(entry: &mut Builder<'_>, stack: GlobalId, room: GlobalId) {
    entry.at(Span::NONE).prepend(|builder| {
        let steps = [alloc(HEADER_CELLS + FIRST_ROOM)];
        let block = snippet(builder, steps, (), builder.module.globals[stack].ty);
        let address = builder.global_address(stack);
        builder.assign(address, block);
        let address = builder.global_address(room);
        builder.assign(address, FIRST_ROOM);
    });
}
