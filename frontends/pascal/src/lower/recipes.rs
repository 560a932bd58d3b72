//! How a standard routine with an ordinary heading becomes IR.

use plc_middle::{Builder, Mode, Op, Relation, TypeId};

use super::{Code, Lowerer};
use crate::standard::Recipe;

impl Lowerer<'_> {
    pub(super) fn follow_recipe(&mut self, recipe: Recipe, operands: Vec<Code>) -> Code {
        let builder = &mut self.ir;
        match (recipe, &operands[..]) {
            (Recipe::Operation(op), _) => builder.op(op, operands),
            (Recipe::Library(routine), _) => self.runtime(routine, operands),
            (Recipe::Abs, &[value]) => abs(builder, value),
            (Recipe::Sqr, &[value]) => sqr(builder, value),
            (Recipe::Odd, &[value]) => {
                let rest = builder.op(Op::Rem(Mode::Exact), (value, 2));
                builder.compare(rest, Relation::Unequal, 0)
            }
            (Recipe::Min, &[left, right]) => extreme(builder, left, Relation::Less, right),
            (Recipe::Max, &[left, right]) => extreme(builder, left, Relation::Greater, right),
            (Recipe::EnsureRange, &[value, low, high]) => {
                let raised = extreme(builder, value, Relation::Greater, low);
                extreme(builder, raised, Relation::Less, high)
            }
            (Recipe::InRange, &[value, low, high]) => {
                builder.bind([value, low, high], |builder, [value, low, high]| {
                    let is_above = builder.compare(value, Relation::AtLeast, low);
                    let is_below = builder.compare(value, Relation::AtMost, high);
                    builder.and_then(is_above, is_below)
                })
            }
            // It is a function, so both values are evaluated.
            (Recipe::IfThen, &[condition, then, otherwise]) => builder.bind(
                [condition, then, otherwise],
                |builder, [condition, then, otherwise]| {
                    builder.conditional(condition, then, otherwise)
                },
            ),
            // The clock is read here, so that a target that has none can name the place.
            (Recipe::Randomize, []) => {
                let time = builder.op(Op::Clock, ());
                self.runtime("randomize", (time,))
            }
            _ => {
                let constant = recipe
                    .constant()
                    .expect("the table gives each recipe its operands");
                builder.sequence(operands, constant)
            }
        }
    }
}

fn abs(builder: &mut Builder<'_>, value: Code) -> Code {
    builder.bind([value], |builder, [value]| {
        let is_negative = builder.compare(value, Relation::Less, 0);
        let negated = builder.op(Op::Sub(Mode::Checked), (0, value));
        builder.conditional(is_negative, negated, value)
    })
}

fn sqr(builder: &mut Builder<'_>, value: Code) -> Code {
    let times = if builder.ty(value) == TypeId::INT {
        Op::Mul(Mode::Checked)
    } else {
        Op::RealMul
    };
    builder.bind([value], |builder, [value]| {
        builder.op(times, (value, value))
    })
}

/// `left` if the relation holds, and `right` if not.
fn extreme(builder: &mut Builder<'_>, left: Code, relation: Relation, right: Code) -> Code {
    builder.bind([left, right], |builder, [left, right]| {
        let holds = builder.compare(left, relation, right);
        builder.conditional(holds, left, right)
    })
}
