use smallvec::SmallVec;

use super::Machine;
use crate::builder::Builder;
use crate::ir::{Constant, Kind};

/// Evaluates the operations whose operands are constants. One that would trap is left to do so at run time.
pub(super) fn fold_constants(builder: &mut Builder<'_>, machine: &Machine) {
    builder.rewrite(|builder, id| {
        let (body, expr) = (&builder.body, &builder.body[id]);
        match expr.kind {
            Kind::Conditional => {
                Some(expr.operands[if body.ordinal(expr.operands[0])? != 0 { 1 } else { 2 }])
            }
            Kind::Op(op) => {
                let operands: Option<SmallVec<[_; 2]>> =
                    expr.operands.iter().map(|&operand| body.constant(operand).cloned()).collect();
                let operands = operands?;
                let result = op.evaluate(&operands)?.ok()?;
                let fits = |constant: &Constant| {
                    constant.ordinal().is_none_or(|value| machine.integers.contains(&value))
                };
                (fits(&result) && operands.iter().all(fits)).then(|| builder.value(result))
            }
            _ => None,
        }
    });
}
