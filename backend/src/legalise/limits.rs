//! Finds what EWVM cannot do by any means.

use plc_middle::{Body, Constant, ExprId, Kind, Module, Op};

use super::Inventory;
use crate::{Limitation, Target};

/// Whether the code may keep an integer that the target cannot hold. One that is only compared with
/// is beyond every value, which the passes can make use of.
pub(crate) fn keeps_wide_constant(module: &Module, target: Target) -> bool {
    let integers = target.row().description.integers;
    let is_wide = |body: &Body, id: ExprId| {
        body.ordinal(id)
            .is_some_and(|value| !integers.contains(&value))
    };
    module.live_functions().any(|(_, function)| {
        let body = &function.body;
        let mut keeps = body.roots().any(|root| is_wide(body, root));
        body.visit(|_, expr| {
            let is_comparison = matches!(expr.kind, Kind::Op(Op::Compare(_)));
            keeps |= !is_comparison && expr.operands.iter().any(|&operand| is_wide(body, operand));
        });
        keeps
    })
}

pub(super) fn find_limitations(
    module: &Module,
    inventory: &Inventory,
    target: Target,
) -> Vec<Limitation> {
    let integers = target.row().description.integers;
    let mut found = Vec::new();
    // Once is enough, though a library has many such operations.
    let mut has_named_files = false;
    for &function in &inventory.functions {
        let owner = &module.functions[function];
        for expr in owner.body.postorder().into_iter().map(|id| &owner.body[id]) {
            let (message, refuses) = match expr.kind {
                Kind::Constant(Constant::Int(value)) if !integers.contains(&value) => (
                    format!("{value} is beyond ±2^53, where EWVM's integers end"),
                    true,
                ),
                Kind::Op(Op::AtEnd) => ("EWVM cannot see the end of its input".to_owned(), true),
                Kind::Op(Op::UseErrors) => ("EWVM has no stream for errors".to_owned(), true),
                Kind::Op(op)
                    if op.uses_files() && !std::mem::replace(&mut has_named_files, true) =>
                {
                    ("EWVM has no files".to_owned(), true)
                }
                Kind::Op(Op::Clock) => (
                    "EWVM has no clock, so this does nothing there".to_owned(),
                    false,
                ),
                _ => continue,
            };
            let span = if expr.span.is_none() {
                module.first_use(function)
            } else {
                module.inlinings.written(expr.span)
            };
            found.push(Limitation {
                span,
                message,
                refuses,
            });
        }
    }
    found.sort_by_key(|limitation| limitation.span);
    found.dedup();
    found
}
