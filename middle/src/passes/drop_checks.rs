use crate::ir::{Kind, Module};
use crate::op::{Mode, Op};

/// Trusts the program: no overflow, no zero divisor, and no index, pointer or value out of range.
/// What wraps on purpose still does, and so do the checks that a library makes in its own code.
pub fn drop_checks(module: &mut Module) {
    for function in module.functions.values_mut() {
        let body = &mut function.body;
        for id in body.postorder() {
            match &mut body.exprs[id].kind {
                Kind::Op(Op::Check { .. }) => body.replace(id, body[id].operands[0]),
                Kind::Op(op) => op
                    .mode()
                    .filter(|mode| **mode == Mode::Checked)
                    .into_iter()
                    .for_each(|mode| *mode = Mode::Exact),
                Kind::Index { checked } | Kind::Deref { checked } => *checked = false,
                _ => {}
            }
        }
    }
}
