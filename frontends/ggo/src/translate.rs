//! The constructs that are GGO's own.

use plc_frontend::syntax::NodeId;
use plc_frontend::{Code, Diagnostic};
use plc_imperative::{Translator, Value};
use plc_middle::Op;

use crate::{Ggo, Own};

pub(crate) fn translate(this: &mut Translator<'_, Ggo>, own: Own, node: NodeId) -> Option<Value> {
    let span = this.span(node);
    let [first, second] = this.tree.parts(node);
    match own {
        Own::Input => {
            let line = this.ir.op(Op::ReadLine, ());
            let number = this.ir.op(Op::ScanInt, (line,));
            return Some(this.computed(number, span));
        }
        Own::Output => this.value(first).and_then(|value| output(this, value))?,
        Own::Swap => {
            let left = this.place(first);
            let right = this.place(second);
            swap(this, left?, right?)?;
        }
        Own::Repeat => {
            let top = this.ir.block("repeat");
            let done = this.ir.block("endrepeat");
            this.ir.enter(top);
            this.statement(first);
            let holds = this.condition(second);
            this.ir.branch(holds, done, top);
            this.ir.enter(done);
        }
    }
    None
}

fn output(this: &mut Translator<'_, Ggo>, value: Value) -> Option<()> {
    let (_, sizes) = this.shape(value.ty);
    if sizes.is_empty() {
        return this.print(value, false);
    }
    let array = this.address(value);
    let slice = this.ir.slice(array);
    let routine = if sizes.len() == 1 {
        "output_array"
    } else {
        "output_matrix"
    };
    let call = this.runtime(routine, (slice,));
    this.ir.emit(call);
    Some(())
}

fn swap(this: &mut Translator<'_, Ggo>, left: Value, right: Value) -> Option<()> {
    let span = left.span.to(right.span);
    let ty = left.ty;
    if right.ty != ty {
        let one = this.describe(ty);
        let other = this.describe(right.ty);
        let error = Diagnostic::error(
            Code::TypeMismatch,
            format!("cannot swap {one} with {other}"),
        )
        .primary(span, "");
        return this.fail(error.secondary(left.span, one).secondary(right.span, other));
    }
    let left = this.address(left);
    let right = this.address(right);
    let left = this.ir.at(span).hold(left);
    let right = this.ir.hold(right);
    let spare = this.ir.temporary(ty);
    let [old_left, old_right] = [left, right].map(|address| this.ir.load(address));
    this.ir.assign_local(spare, old_left);
    this.ir.assign(left, old_right);
    this.ir.assign(right, spare);
    Some(())
}
