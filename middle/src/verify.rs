//! Checks that a module is well-formed:
//!
//! - every expression has the type and the effects that its operands give it, and is used once;
//! - the instructions of a target take their operands, and leave their result;
//! - every block that an exit names is in the layout, once;
//! - calls and returns match their signatures, and no call is to the entry or to a function with no body;
//! - a reference is never a global, a result or a part of something else;
//! - the elements of a slice are reached only one at a time;
//! - an array or a record is never a parameter or a result, and is loaded only to be stored.

use cranelift_entity::EntitySet;

use crate::builder::Builder;
use crate::ir::{Body, Exit, Expr, FunctionId, Kind, Module};
use crate::op::Op;
use crate::types::{Signature, Type, TypeId, Types};

/// Every fault, each with the function that it is in.
pub fn verify(module: &Module) -> Result<(), Vec<String>> {
    let mut faults = Vec::new();
    let types = &module.types;
    let kept = module.globals.values().map(|global| global.ty).chain(
        types
            .records
            .values()
            .flat_map(|record| record.fields.clone()),
    );
    if !kept.into_iter().all(|ty| is_data(types, ty)) {
        faults.push("a global or a field holds a reference, or nothing".to_owned());
    }
    if module
        .functions
        .get(FunctionId::ENTRY)
        .is_none_or(|entry| entry.signature != Signature::default())
    {
        faults.push("the entry is missing, or has parameters or results".to_owned());
    }
    for (id, function) in module.live_functions() {
        verify_function(module, id, &function.body, &mut |fault| {
            faults.push(format!("in `{}`: {fault}", function.name))
        });
    }
    if faults.is_empty() {
        Ok(())
    } else {
        Err(faults)
    }
}

/// In a debug build, panics unless the module is well-formed.
pub(crate) fn debug_verify(module: &Module, after: &str) {
    if cfg!(debug_assertions)
        && let Err(faults) = verify(module)
    {
        panic!("ill-formed IR after {after}:\n{}", faults.join("\n"));
    }
}

/// The same for the function that a builder holds.
pub(crate) fn debug_verify_function(builder: &Builder<'_>, after: &str) {
    if cfg!(debug_assertions) && !builder.body.layout.is_empty() {
        let name = &builder.module.functions[builder.function].name;
        verify_function(
            builder.module,
            builder.function,
            &builder.body,
            &mut |fault| panic!("ill-formed IR after {after}, in `{name}`: {fault}"),
        );
    }
}

fn is_data(types: &Types, ty: TypeId) -> bool {
    match types[ty] {
        Type::Unit | Type::Ref(_) | Type::Slice(_) => false,
        Type::Array { element: inner, .. } | Type::Dynamic(inner) | Type::Pointer(inner) => {
            is_data(types, inner)
        }
        _ => true,
    }
}

fn verify_function(
    module: &Module,
    function: FunctionId,
    body: &Body,
    fault: &mut dyn FnMut(String),
) {
    let signature = &module.functions[function].signature;
    let types = &module.types;
    let locals: Vec<_> = body.locals.values().map(|local| local.ty).collect();
    if !locals.starts_with(&signature.parameters) {
        fault("its first locals are not its parameters".to_owned());
    }
    let variables = locals.iter().map(|&ty| {
        if types.is_slice(ty) {
            types.inner(types.inner(ty))
        } else if types.is_ref(ty) {
            types.inner(ty)
        } else {
            ty
        }
    });
    if !variables
        .chain(signature.results.iter().copied())
        .all(|ty| is_data(types, ty))
    {
        fault("a local or a result has a type that it cannot have".to_owned());
    }
    if signature
        .parameters
        .iter()
        .chain(&signature.results)
        .any(|&ty| types.is_aggregate(ty))
    {
        fault("a parameter or a result is an array or a record".to_owned());
    }
    let mut placed = EntitySet::new();
    for &block in &body.layout {
        if !placed.insert(block) {
            fault(format!("{block} is in the layout twice"));
        }
    }
    for &id in &body.layout {
        let exit = &body.blocks[id].exit;
        for target in exit
            .successors()
            .into_iter()
            .filter(|&target| !placed.contains(target))
        {
            fault(format!("{id} goes to {target}, which is not in the layout"));
        }
        let operands: Vec<_> = exit
            .operands()
            .iter()
            .map(|&operand| body[operand].ty)
            .collect();
        let fits = match exit {
            Exit::Branch { .. } => operands == [TypeId::BOOL],
            Exit::Switch { .. } => operands == [TypeId::INT],
            Exit::Return(_) => operands == signature.results,
            _ => operands
                .iter()
                .all(|ty| [TypeId::INT, TypeId::REAL, TypeId::STRING].contains(ty)),
        };
        if !fits {
            fault(format!("the exit of {id} has operands of the wrong types"));
        }
    }
    let mut used = EntitySet::new();
    let mut pending = body.roots().collect::<Vec<_>>();
    while let Some(id) = pending.pop() {
        if !used.insert(id) {
            fault(format!("{id} ({:?}) is used twice", body[id].kind));
            continue;
        }
        if let Kind::Assembly(assembly) = &body[id].kind {
            let instructions = assembly.instructions();
            let operands: Vec<_> = body[id]
                .operands
                .iter()
                .map(|&operand| body[operand].ty)
                .collect();
            if let Err(reason) = instructions.verify(&operands, body[id].ty) {
                fault(format!("{id} (`{instructions}`) is ill-typed: {reason}"));
            }
        } else if !is_well_typed(module, function, body, &body[id]) {
            fault(format!("{id} ({:?}) is ill-typed", body[id].kind));
        }
        if body.effects_of(&body[id].kind, &body[id].operands) | body[id].effects
            != body[id].effects
        {
            fault(format!(
                "{id} ({:?}) has effects that it does not state",
                body[id].kind
            ));
        }
        pending.extend_from_slice(&body[id].operands);
    }
}

fn is_well_typed(module: &Module, own: FunctionId, body: &Body, expr: &Expr) -> bool {
    let types = &module.types;
    let operands: Vec<_> = expr
        .operands
        .iter()
        .map(|&operand| body[operand].ty)
        .collect();
    let target = |ty: TypeId| types.is_ref(ty).then(|| types.inner(ty));
    let callable = |function: FunctionId| {
        let callee = module.functions.get(function)?;
        if function == FunctionId::ENTRY {
            return None;
        }
        (function == own || !callee.body.layout.is_empty()).then_some(&callee.signature)
    };
    let gives_value = |signature: &Signature| match signature.results[..] {
        [] => expr.ty == TypeId::UNIT,
        [result] => expr.ty == result,
        _ => false,
    };
    match (&expr.kind, &operands[..]) {
        (Kind::Constant(constant), []) => match constant.ty() {
            Some(ty) => ty == expr.ty,
            None => matches!(
                types[expr.ty],
                Type::Pointer(_) | Type::Dynamic(_) | Type::Function(_)
            ),
        },
        (Kind::Local(local), []) => body
            .locals
            .get(*local)
            .is_some_and(|local| target(expr.ty) == Some(local.ty)),
        (Kind::Global(global), []) => module
            .globals
            .get(*global)
            .is_some_and(|global| target(expr.ty) == Some(global.ty)),
        (Kind::Function(function), []) => callable(*function)
            .is_some_and(|callee| types[expr.ty] == Type::Function(callee.clone())),
        (Kind::Load, &[address]) => target(address) == Some(expr.ty) && !types.is_slice(address),
        (Kind::Store, &[address, value]) => {
            target(address) == Some(value) && expr.ty == TypeId::UNIT
        }
        (Kind::Clear, &[address]) => {
            target(address).is_some_and(|ty| is_data(types, ty)) && expr.ty == TypeId::UNIT
        }
        (Kind::Index { .. }, &[array, TypeId::INT]) => target(array).is_some_and(|array| {
            matches!(
                types[array],
                Type::Array { .. } | Type::Dynamic(_) | Type::Slice(_)
            ) && target(expr.ty) == Some(types.inner(array))
        }),
        (Kind::Field(field), &[record]) => target(record)
            .and_then(|record| types.fields(record).get(*field as usize))
            .is_some_and(|&ty| target(expr.ty) == Some(ty)),
        (Kind::Deref { .. }, &[pointer]) => {
            target(expr.ty).is_some_and(|ty| types[pointer] == Type::Pointer(ty))
        }
        (Kind::Conditional, &[TypeId::BOOL, then, otherwise]) => {
            then == expr.ty && otherwise == expr.ty && !types.is_aggregate(then)
        }
        (Kind::Sequence, []) => expr.ty == TypeId::UNIT,
        (Kind::Sequence, [.., last]) => {
            *last == expr.ty && !operands.iter().any(|&ty| types.is_aggregate(ty))
        }
        (Kind::Call { function, into }, _) => callable(*function).is_some_and(|callee| {
            let received = into.iter().map(|&local| body.locals[local].ty);
            let fits = if into.is_empty() {
                gives_value(callee)
            } else {
                expr.ty == TypeId::UNIT && received.eq(callee.results.iter().copied())
            };
            fits && callee.parameters == operands
        }),
        (Kind::CallIndirect, [arguments @ .., function]) => {
            matches!(&types[*function], Type::Function(callee) if callee.parameters == arguments && gives_value(callee))
        }
        (Kind::Try(function), _) => callable(*function).is_some_and(|callee| {
            callee.parameters == operands && callee.results.is_empty() && expr.ty == TypeId::INT
        }),
        (Kind::Op(Op::New), []) => matches!(types[expr.ty], Type::Pointer(_)),
        (Kind::Op(Op::PointTo), &[address]) => {
            target(address).is_some_and(|ty| types[expr.ty] == Type::Pointer(ty))
        }
        (Kind::Op(op @ (Op::Slice | Op::Subslice { .. })), &[whole, ..]) => {
            let element = |reference| types.inner(types.inner(reference));
            op.accepts(types, &operands)
                && types.is_slice(expr.ty)
                && element(expr.ty) == element(whole)
        }
        (Kind::Cast, &[from]) => [from, expr.ty]
            .iter()
            .all(|&ty| ty != TypeId::UNIT && !types.is_aggregate(ty)),
        (Kind::Op(op), _) => op.accepts(types, &operands) && op.result() == expr.ty,

        _ => false,
    }
}
