//! Takes out the checks, for `--unchecked`.
//!
//! ```text
//! a[i]? +? 1   =>   a[i] + 1
//! ```
//!
//! This alone among the passes changes what a program does, if that has an error.

use crate::ir::{Kind, Module};
use crate::op::{Mode, Op};

/// Trusts the program: no overflow, no zero divisor, no index, pointer or value out of range and, if
/// `small_quotients`, none beyond 32 bits. What wraps on purpose still does, and so do the checks that a
/// library makes in its own code.
pub fn drop_checks(module: &mut Module, small_quotients: bool) {
    for function in module.functions.values_mut() {
        let body = &mut function.body;
        for id in body.postorder() {
            let expr = &mut body.exprs[id];
            match &mut expr.kind {
                Kind::Op(Op::Check { .. }) => body.replace(id, body[id].operands[0]),
                Kind::Op(op @ Op::Div(_)) if small_quotients && !expr.span.is_none() => {
                    *op = Op::SmallDiv(Mode::Exact)
                }
                Kind::Op(op) if op.is_checked() => *op = op.with_mode(Mode::Exact),
                Kind::Index { checked } | Kind::Deref { checked } => *checked = false,
                _ => {}
            }
            body.refresh(id);
        }
    }
}
