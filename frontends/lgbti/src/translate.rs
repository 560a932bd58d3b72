//! The constructs that are LGBTI's own.

use plc_frontend::syntax::NodeId;
use plc_frontend::{Code, Diagnostic};
use plc_imperative::{Scalar, Translator, Value};
use plc_middle::{ExprId, Mode, Op, Span, TypeId};

use crate::{Lgbti, Own};

pub(crate) fn translate(this: &mut Translator<'_, Lgbti>, own: Own, node: NodeId) -> Option<Value> {
    let span = this.span(node);
    let [first, second] = this.tree.parts(node);
    let expr = match own {
        Own::Power => {
            let base = this.value(first);
            let exponent = this
                .value(second)
                .and_then(|exponent| this.integer(exponent));
            power(this, base?, exponent, span)?
        }
        Own::Convert(scalar) => this
            .value(first)
            .and_then(|value| convert(this, value, scalar, span))?,
        Own::Input => {
            let prompt = match first.present() {
                Some(prompt) => Some(
                    this.value(prompt)
                        .and_then(|prompt| this.load_as(prompt, TypeId::STRING))?,
                ),
                None => None,
            };
            let prompt = prompt.map(|prompt| this.ir.at(span).op(Op::Write, (prompt,)));
            let line = this.ir.op(Op::ReadLine, ());
            this.ir.sequence(prompt.into_iter().collect(), line)
        }
        Own::Late => return this.fail(late_declaration(span)),
        Own::BadArray => {
            return this.fail(
                Diagnostic::error(Code::BadType, "only `int` has arrays")
                    .primary(span, "not an array of `int`"),
            );
        }
        Own::NoStatement => {
            return this.fail(
                Diagnostic::error(Code::Syntax, "a program needs a statement")
                    .primary(span, "it ends with none"),
            );
        }
    };
    Some(this.computed(expr, span))
}

fn late_declaration(span: Span) -> Diagnostic {
    Diagnostic::error(Code::Syntax, "declarations come before the first statement")
        .primary(span, "declared too late")
        .help("move this to the top of the file or of the function")
}

fn power(
    this: &mut Translator<'_, Lgbti>,
    base: Value,
    exponent: Option<ExprId>,
    span: Span,
) -> Option<ExprId> {
    let routine = match base.ty {
        TypeId::INT | TypeId::BOOL => "integer_power",
        TypeId::REAL => "real_power",
        _ => return this.mismatch(&base, "a number"),
    };
    let operands = (this.load(base), exponent?);
    this.ir.at(span);
    Some(this.runtime(routine, operands))
}

fn convert(
    this: &mut Translator<'_, Lgbti>,
    value: Value,
    target: Scalar,
    span: Span,
) -> Option<ExprId> {
    let op = match (value.ty, target) {
        (TypeId::STRING, Scalar::Integer) => Op::ScanInt,
        (TypeId::STRING, _) => Op::ScanReal,
        (TypeId::REAL, Scalar::Integer) => Op::Trunc(Mode::Checked),
        _ => return this.load_as(value, target.ty()),
    };
    let loaded = this.load(value);
    Some(this.ir.at(span).op(op, (loaded,)))
}
