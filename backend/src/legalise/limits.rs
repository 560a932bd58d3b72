//! Finds what EWVM cannot do by any means.

use plc_middle::{Constant, Kind, Module, Op};

use super::Inventory;
use crate::{Limitation, Target};

pub(super) fn find_limitations(
    module: &Module,
    inventory: &Inventory,
    target: Target,
) -> Vec<Limitation> {
    let integers = target.machine(false).integers;
    let mut found = Vec::new();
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
