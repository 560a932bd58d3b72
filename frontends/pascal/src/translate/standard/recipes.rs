//! How a standard routine with an ordinary heading becomes IR.

use plc_middle::{Builder, Constant, ExprId, Held, Mode, Op, Operand, Relation, TypeId};

use crate::translate::Translator;

#[derive(Clone, Copy)]
pub(in crate::translate) enum Recipe {
    Operation(Op),
    Library(&'static str),
    Inline(fn(&mut Translator<'_>, &[ExprId]) -> ExprId),
    /// It evaluates its arguments, and gives 0.
    Nothing,
}

impl Translator<'_> {
    pub(in crate::translate) fn follow_recipe(
        &mut self,
        recipe: Recipe,
        operands: Vec<ExprId>,
    ) -> ExprId {
        if let &[only] = &operands[..]
            && let Some(result) = self
                .ir
                .body
                .constant(only)
                .and_then(|constant| fold(recipe, constant))
        {
            return self.ir.value(result);
        }
        match recipe {
            Recipe::Operation(op) => self.ir.folded(op, operands),
            Recipe::Library(routine) => self.runtime(routine, operands),
            Recipe::Inline(expand) => expand(self, &operands),
            Recipe::Nothing => self.ir.sequence(operands, 0),
        }
    }
}

/// Makes the standard scalar functions serve in constant expressions.
fn fold(recipe: Recipe, argument: &Constant) -> Option<Constant> {
    use Constant::{Char, Real};
    use Recipe::{Library, Operation};
    Some(match (recipe, argument) {
        (Library("square_root"), &Real(x)) if x >= 0.0 => Real(x.sqrt()),
        (Library("logarithm"), &Real(x)) if x > 0.0 => Real(libm::log(x)),
        (Library("whole_part"), &Real(x)) => Real(x.trunc()),
        (Library("fraction"), &Real(x)) => Real(x.fract()),
        (Library("upper_char"), &Char(c)) => Char(c.to_ascii_uppercase()),
        (Library("lower_char"), &Char(c)) => Char(c.to_ascii_lowercase()),
        (Operation(Op::Sin), &Real(x)) => Real(libm::sin(x)),
        (Operation(Op::Cos), &Real(x)) => Real(libm::cos(x)),
        (Operation(Op::Atan), &Real(x)) => Real(libm::atan(x)),
        (Operation(Op::Exp), &Real(x)) => Real(libm::exp(x)),
        _ => return None,
    })
}

/// `then` if the relation holds, and `otherwise` if not, with constants folded.
fn select(
    builder: &mut Builder<'_>,
    (left, relation, right): (Held, Relation, impl Operand),
    then: ExprId,
    otherwise: ExprId,
) -> ExprId {
    let holds = builder.folded(Op::Compare(relation), (left, right));
    match builder.body.ordinal(holds) {
        Some(truth) => {
            if truth == 1 {
                then
            } else {
                otherwise
            }
        }
        None => builder.conditional(holds, then, otherwise),
    }
}

pub(super) fn abs(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    this.ir.bind([operands[0]], |builder, [value]| {
        let (negated, kept) = (
            builder.folded(Op::Sub(Mode::Checked), (0, value)),
            builder.value(value),
        );
        select(builder, (value, Relation::Less, 0), negated, kept)
    })
}

pub(super) fn sqr(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    let times = if this.ir.ty(operands[0]) == TypeId::INT {
        Op::Mul(Mode::Checked)
    } else {
        Op::RealMul
    };
    this.ir.bind([operands[0]], |builder, [value]| {
        builder.folded(times, (value, value))
    })
}

pub(super) fn odd(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    let rest = this.ir.folded(Op::Rem(Mode::Exact), (operands[0], 2));
    this.ir.folded(Op::Compare(Relation::Unequal), (rest, 0))
}

fn extreme(this: &mut Translator<'_>, operands: [ExprId; 2], relation: Relation) -> ExprId {
    this.ir.bind(operands, |builder, [left, right]| {
        let (first, second) = (builder.value(left), builder.value(right));
        select(builder, (left, relation, right), first, second)
    })
}

pub(super) fn min(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    extreme(this, [operands[0], operands[1]], Relation::Less)
}

pub(super) fn max(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    extreme(this, [operands[0], operands[1]], Relation::Greater)
}

pub(super) fn ensure_range(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    let raised = max(this, operands);
    min(this, &[raised, operands[2]])
}

pub(super) fn in_range(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    this.ir.bind(
        [operands[0], operands[1], operands[2]],
        |builder, [value, low, high]| {
            let (above, below) = (
                builder.compare(value, Relation::AtLeast, low),
                builder.compare(value, Relation::AtMost, high),
            );
            builder.and_then(above, below)
        },
    )
}

/// It is a function, so both values are evaluated.
pub(super) fn if_then(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    this.ir.bind(
        [operands[0], operands[1], operands[2]],
        |builder, [condition, then, otherwise]| builder.conditional(condition, then, otherwise),
    )
}

pub(super) fn empty_string(this: &mut Translator<'_>, operands: &[ExprId]) -> ExprId {
    this.ir.sequence(operands.to_vec(), "")
}

/// The clock is read here, so that a target that has none can name the place.
pub(super) fn randomize(this: &mut Translator<'_>, _: &[ExprId]) -> ExprId {
    let time = this.ir.op(Op::Clock, ());
    this.runtime("randomize", (time,))
}
