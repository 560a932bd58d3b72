//! The constructs that are LPIS's own.

use plc_frontend::syntax::NodeId;
use plc_imperative::{Translator, Value};
use plc_middle::{Mode, Op, TypeId};

use crate::{Lpis, Own};

pub(crate) fn translate(this: &mut Translator<'_, Lpis>, own: Own, node: NodeId) -> Option<Value> {
    let span = this.span(node);
    let [first, second, third] = this.tree.parts(node);
    let expr = match own {
        Own::Read => {
            let place = this.place(first)?;
            let line = this.ir.at(span).op(Op::ReadLine, ());
            let read = match place.ty {
                TypeId::INT => this.ir.op(Op::ScanInt, (line,)),
                TypeId::REAL => this.ir.op(Op::ScanReal, (line,)),
                TypeId::STRING => line,
                _ => return this.mismatch(&place, "a number or a string"),
            };
            return this.assign(place, this.computed(read, span)).and(None);
        }
        Own::Choice => {
            let holds = this.condition(first);
            let then = this.value(second);
            let otherwise = this.value(third);
            let then = then?;
            let otherwise = otherwise?;
            let ty = match (
                this.common_type(&then, &otherwise),
                this.common_type(&then, &then),
            ) {
                (Some(ty), _) => ty,
                (None, Some(ty)) => return this.mismatch(&otherwise, &this.describe(ty)),
                (None, None) => return this.mismatch(&then, "a number or a string"),
            };
            let then = this.load_as(then, ty)?;
            let otherwise = this.load_as(otherwise, ty)?;
            this.ir.at(span).conditional(holds, then, otherwise)
        }
        Own::Truncate => match this.value(first)? {
            real @ Value {
                ty: TypeId::REAL, ..
            } => {
                let real = this.load(real);
                this.ir.at(span).op(Op::Trunc(Mode::Checked), (real,))
            }
            other => this.integer(other)?,
        },
    };
    Some(this.computed(expr, span))
}
