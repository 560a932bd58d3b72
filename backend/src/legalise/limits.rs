//! Finds what EWVM cannot do by any means.

use plc_middle::{Body, Constant, ExprId, Kind, Module, Op};

use super::Inventory;
use crate::{Limitation, Target};

const NO_FILES: &str = "EWVM has no files";
const NO_EXCEPTIONS: &str = "EWVM cannot catch exceptions";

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

    for &function in &inventory.functions {
        let owner = &module.functions[function];
        for expr in owner.body.postorder().into_iter().map(|id| &owner.body[id]) {
            let (message, refuses) = match expr.kind {
                Kind::Constant(Constant::Int(value)) if !integers.contains(&value) => (
                    format!("{value} is beyond ±2^53, where EWVM's integers end"),
                    true,
                ),
                Kind::Op(Op::AtEnd) => ("EWVM cannot see the end of its input".to_owned(), true),
                Kind::Op(Op::Caught) => (NO_EXCEPTIONS.to_owned(), true),
                Kind::Op(Op::UseErrors) => ("EWVM has no stream for errors".to_owned(), true),
                Kind::Op(op) if op.uses_files() => (NO_FILES.to_owned(), true),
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
    // Each is said once. Their libraries meet other limits too, which would only confuse.
    let first_of = |feature| {
        found
            .iter()
            .find(|limitation| limitation.message == feature)
            .cloned()
    };
    let lacking: Vec<_> = [NO_FILES, NO_EXCEPTIONS]
        .into_iter()
        .filter_map(first_of)
        .collect();
    if lacking.is_empty() { found } else { lacking }
}
