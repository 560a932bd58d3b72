//! Finds the types of dynamic array that a program may grow again and again.
//!
//! A block of EWVM's has a fixed size, and checks an index against it for nothing. An array that
//! fills its block has that check, but is copied whenever it grows. One with room to spare grows in
//! amortised constant time, and pays five steps at each index. Either is right for any program, so
//! this only guesses which is cheaper.

use plc_middle::{Body, ExprId, FunctionId, Kind, Module, Op, TypeId};
use rustc_hash::FxHashSet;

pub(crate) type GrowingArrays = FxHashSet<TypeId>;

pub(super) fn growing_arrays(module: &Module, functions: &[FunctionId]) -> GrowingArrays {
    let mut growing = GrowingArrays::default();
    for &function in functions {
        let body = &module.functions[function].body;
        for (block, is_in_loop) in body.blocks_in_loops() {
            let exprs = body.postorder_of(body.blocks[block].roots().collect());
            let measures = exprs.iter().any(|&id| body[id].kind == Kind::Op(Op::Count));
            for expr in exprs.iter().map(|&id| &body[id]) {
                let Kind::Op(Op::Resize) = expr.kind else {
                    continue;
                };
                let place = expr.operands[0];
                let length = expr.operands[1];
                let is_local = matches!(body[body.root(place)].kind, Kind::Local(_));
                let repeats = is_in_loop || (function != FunctionId::ENTRY && !is_local);
                // The rows of a matrix are each given their length once.
                let is_row = matches!(body[place].kind, Kind::Index { .. });
                let is_fresh = is_row && !measures && !reads_element(body, length);
                if repeats && !is_fresh && body.constant(length).is_none() {
                    growing.insert(module.types.inner(body[place].ty));
                }
            }
        }
    }
    growing
}

fn reads_element(body: &Body, value: ExprId) -> bool {
    let parts = body.postorder_of(vec![value]);
    parts
        .into_iter()
        .any(|part| matches!(body[part].kind, Kind::Index { .. }))
}
