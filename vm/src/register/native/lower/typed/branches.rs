//! Comparisons of typed values, and the branches on them.

use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::Lowering;
use super::super::emit::signed;
use super::super::jumps::Comparison;
use super::Typed;
use crate::register::op::Term::{Bits, Register};
use crate::register::op::{Domain, Immediate, Op, Relation, Target};

impl Lowering<'_, Typed<'_>> {
    pub(super) fn test(&mut self, comparison: Comparison) -> Value {
        let Comparison {
            domain,
            relation,
            left,
            right,
        } = comparison;
        if domain == Domain::Real {
            let left = self.real(left);
            let right = match right {
                Bits(bits) => self.real_constant(bits),
                Register(register) => self.real(register),
            };
            return self.compare_reals(relation, left, right);
        }
        let left = self.bits(left);
        let right = match right {
            Bits(bits) => self.int(bits),
            Register(register) => self.bits(register),
        };
        let condition = match domain {
            Domain::Unsigned => signed(relation).unsigned(),
            _ => signed(relation),
        };
        self.cursor.ins().icmp(condition, left, right)
    }

    pub(super) fn typed_branch(&mut self, op: Op, comparison: Comparison, target: Target) {
        // A counted loop steps its counter on the way round, where that cannot overflow.
        let step = match op {
            Op::CountUp(_) | Op::CountUpImm(_) => 1,
            Op::CountDownImm(_) => -1,
            _ => return self.branch(comparison, target, |_| {}),
        };
        let counter = comparison.left;
        let stepped = Op::WAddImm(Immediate {
            dst: counter,
            left: counter,
            right: step,
        });
        self.branch(comparison, target, |this| this.operation(stepped));
    }
}

/// What a branch tests, and where it goes if that holds. None for any other operation.
pub(super) fn as_branch(op: Op) -> Option<(Comparison, Target)> {
    use Domain::{Int, Real};
    use Op::*;
    let unequal = Relation::EQUAL.negated_if(true);
    Some(match op {
        BranchLess(on) | CountUp(on) => on.testing(Int, Relation::LESS),
        BranchAtMost(on) => on.testing(Int, Relation::AT_MOST),
        BranchEqual(on) => on.testing(Int, Relation::EQUAL),
        BranchUnequal(on) => on.testing(Int, unequal),
        BranchLessImm(on) | CountUpImm(on) => on.testing(Int, Relation::LESS),
        BranchGreaterImm(on) | CountDownImm(on) => on.testing(Int, Relation::GREATER),
        BranchEqualImm(on) => on.testing(Int, Relation::EQUAL),
        BranchUnequalImm(on) => on.testing(Int, unequal),
        BranchReal(relation, on) => on.testing(Real, relation),
        BranchRealImm(relation, on) => on.testing(Real, relation),
        BranchOther(domain, relation, on) => on.testing(domain, relation),
        _ => return None,
    })
}
