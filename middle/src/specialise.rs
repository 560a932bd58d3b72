//! Lets one function serve arrays of any type.
//!
//! A frontend may pass a reference to any array where a function declares a reference to a dynamic one.
//! The call then goes to a copy of the function that is typed for it, so no array is copied or described.

use std::collections::HashMap;

use crate::builder::Builder;
use crate::ir::{FunctionId, Kind, LocalId, Module};
use crate::types::TypeId;

pub fn specialise(module: &mut Module) {
    let mut copies: HashMap<(FunctionId, Vec<TypeId>), FunctionId> = HashMap::new();
    let mut originals: HashMap<FunctionId, FunctionId> = HashMap::new();
    let mut next = 0;
    while (next as usize) < module.functions.len() {
        let caller = FunctionId::from_u32(next);
        let body = &module.functions[caller].body;
        let has_calls = body
            .exprs
            .values()
            .any(|expr| matches!(expr.kind, Kind::Call { .. }));
        for id in if has_calls {
            body.postorder()
        } else {
            Vec::new()
        } {
            let body = &module.functions[caller].body;
            let Kind::Call {
                function: callee, ..
            } = body[id].kind
            else {
                continue;
            };
            let arguments = body[id].operands.iter().map(|&operand| body[operand].ty);
            if arguments.clone().eq(module.functions[callee]
                .signature
                .parameters
                .iter()
                .copied())
            {
                continue;
            }
            let original = originals.get(&callee).copied().unwrap_or(callee);
            let copy = *copies
                .entry((original, arguments.collect()))
                .or_insert_with_key(|(_, arguments)| copy_for(module, original, arguments));
            originals.insert(copy, original);
            if let Kind::Call { function, .. } = &mut module.functions[caller].body.exprs[id].kind {
                *function = copy;
            }
        }
        next += 1;
    }
}

fn copy_for(module: &mut Module, original: FunctionId, arguments: &[TypeId]) -> FunctionId {
    let mut copy = module.functions[original].clone();
    copy.signature.parameters = arguments.to_vec();
    arguments
        .iter()
        .zip(0..)
        .for_each(|(&ty, index)| copy.body.locals[LocalId::from_u32(index)].ty = ty);
    let copy = module.functions.push(copy);
    let mut builder = Builder::edit(module, copy);
    for id in builder.body.postorder() {
        let operands = builder.body[id].operands.clone();
        let ty = match builder.body[id].kind {
            Kind::Local(local) => builder
                .module
                .types
                .reference(builder.body.locals[local].ty),
            Kind::Load => builder.target(operands[0]),
            Kind::Index { .. } => builder
                .module
                .types
                .reference(builder.module.types.inner(builder.target(operands[0]))),
            Kind::Sequence if let Some(&last) = operands.last() => builder.ty(last),
            // A temporary that holds an address takes the type of what is stored in it.
            Kind::Store
                if let Kind::Local(local) = builder.body[operands[0]].kind
                    && builder.module.types.is_ref(builder.ty(operands[1])) =>
            {
                builder.body.locals[local].ty = builder.ty(operands[1]);
                builder.body.exprs[operands[0]].ty =
                    builder.module.types.reference(builder.ty(operands[1]));
                continue;
            }
            _ => continue,
        };
        builder.body.exprs[id].ty = ty;
    }
    copy
}
