//! Lifts nested functions: each gets the addresses of the outer variables that it needs as more parameters.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;

use crate::builder::Builder;
use crate::ir::{FunctionId, Kind, LocalId, Module};

/// The local `alias` of `function` stands for the address of a variable of `owner`. If that variable is a
/// reference itself, the alias stands for its value.
#[derive(Clone, Copy, Debug)]
pub struct Capture {
    pub function: FunctionId,
    pub alias: LocalId,
    pub owner: FunctionId,
    pub variable: LocalId,
}

type Aliases = IndexMap<(FunctionId, LocalId), LocalId>;

/// A function that captures must not be used as a value.
pub fn lift(module: &mut Module, captures: &[Capture]) {
    if captures.is_empty() {
        return;
    }
    let mut aliases: SecondaryMap<FunctionId, Aliases> = SecondaryMap::new();
    let mut callers: SecondaryMap<FunctionId, Vec<FunctionId>> = SecondaryMap::new();
    for (caller, function) in module.live_functions() {
        for id in function.body.postorder() {
            if let Kind::Call {
                function: callee, ..
            } = function.body[id].kind
            {
                callers[callee].push(caller);
            }
        }
    }
    let mut pending = captures.to_vec();
    captures.iter().for_each(|capture| {
        _ = aliases[capture.function].insert((capture.owner, capture.variable), capture.alias)
    });
    while let Some(Capture {
        function,
        alias,
        owner,
        variable,
    }) = pending.pop()
    {
        for &caller in callers[function].iter().filter(|&&caller| caller != owner) {
            if !aliases[caller].contains_key(&(owner, variable)) {
                let declared = module.functions[function].body.locals[alias].clone();
                let alias = module.functions[caller].body.locals.push(declared);
                aliases[caller].insert((owner, variable), alias);
                pending.push(Capture {
                    function: caller,
                    alias,
                    owner,
                    variable,
                });
            }
        }
    }
    for function in module.functions.keys() {
        pass_captures(&mut Builder::edit(module, function), &aliases);
    }
    for (function, aliases) in aliases.iter().filter(|(_, aliases)| !aliases.is_empty()) {
        make_parameters(module, function, aliases);
    }
}

fn pass_captures(builder: &mut Builder<'_>, aliases: &SecondaryMap<FunctionId, Aliases>) {
    builder.rewrite(|builder, id| {
        let Kind::Call {
            function: callee, ..
        } = builder.body[id].kind
        else {
            return None;
        };
        for &(owner, variable) in aliases[callee].keys() {
            let local = if owner == builder.function {
                variable
            } else {
                aliases[builder.function][&(owner, variable)]
            };
            let is_reference = builder.module.types.is_ref(builder.body.locals[local].ty);
            let address = if is_reference {
                builder.value(local)
            } else {
                builder.address(local)
            };
            builder.body.exprs[id].operands.push(address);
        }
        None
    });
}

/// Renumbers the locals, so that the aliases follow the parameters.
fn make_parameters(module: &mut Module, function: FunctionId, aliases: &Aliases) {
    let function = &mut module.functions[function];
    let (body, parameters) = (&mut function.body, function.signature.parameters.len());
    let mut order: indexmap::IndexSet<_> = body
        .locals
        .keys()
        .take(parameters)
        .chain(aliases.values().copied())
        .collect();
    order.extend(body.locals.keys());
    function
        .signature
        .parameters
        .extend(aliases.values().map(|&alias| body.locals[alias].ty));
    body.locals = order.iter().map(|&old| body.locals[old].clone()).collect();
    let renumber =
        |local: &mut LocalId| *local = LocalId::new(order.get_index_of(local).unwrap_or_default());
    for expr in body.exprs.values_mut() {
        match &mut expr.kind {
            Kind::Local(local) => renumber(local),
            Kind::Call { into, .. } => into.iter_mut().for_each(renumber),
            _ => {}
        }
    }
}
