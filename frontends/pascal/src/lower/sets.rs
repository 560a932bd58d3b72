//! Sets, which are arrays of words with a bit for each member. `library/sets.ir` works on them.

use plc_middle::{Effects, LocalId, Op, Relation, TypeId};

use super::{Code, Lowerer};
use crate::typed::{Conversion, ExprId, ExprKind, Interval, SetOperation};
use crate::types::{Known, Members};

impl Lowerer<'_> {
    fn set_temporary(&mut self) -> LocalId {
        let ty = self
            .ir
            .module
            .types
            .array(0, Members::WORDS as u64, TypeId::INT);
        self.ir.temporary(ty)
    }

    /// The address of a new set.
    pub(super) fn set_of(&mut self, known: Members, computed: &[Interval]) -> Code {
        let set = self.set_temporary();
        let address = self.ir.address(set);
        let mut statements = vec![self.ir.clear(address)];
        for (index, word) in (0i64..).zip(known.words()).filter(|&(_, word)| word != 0) {
            let address = self.ir.address(set);
            let address = self.ir.index(address, index, false);
            statements.push(self.ir.store(address, i64::from(word)));
        }
        for interval in computed {
            let address = self.ir.address(set);
            let low = self.value(interval.low);
            statements.push(match interval.high.map(|high| self.value(high)) {
                Some(high) => self.runtime("include_range", (address, low, high)),
                None => self.runtime("include", (address, low)),
            });
        }
        let address = self.ir.address(set);
        self.ir.sequence(statements, address)
    }

    pub(super) fn narrowed_set(&mut self, set: ExprId, low: i64, high: i64) -> Code {
        let address = self.address(set);
        let (address, again) = self.shared(address);
        let check = self.runtime("check_set", (address, low, high));
        self.ir.sequence(vec![check], again)
    }

    /// The truth of a test, or the address of a new set.
    pub(super) fn on_sets(
        &mut self,
        left: ExprId,
        operation: SetOperation,
        right: ExprId,
        highest: i64,
    ) -> Code {
        let routine = match operation {
            SetOperation::Union => "union",
            SetOperation::Difference => "difference",
            SetOperation::Intersection => "intersection",
            SetOperation::SymmetricDifference => "symmetric_difference",
            SetOperation::IsEqual => "same_set",
            SetOperation::IsSubset => "is_subset",
            SetOperation::IsSuperset => "is_superset",
        };
        let mut statements = Vec::new();
        if self.is_moved_within(left, self.ir.span) {
            self.pin_place(left, &mut statements);
            self.pin_place(right, &mut statements);
        }
        let words = highest / Members::WORD_BITS + 1;
        let mut arguments = vec![
            self.address(left),
            self.address(right),
            self.ir.value(words),
        ];
        if operation.is_test() {
            let holds = self.runtime(routine, arguments);
            return self.ir.sequence(statements, holds);
        }
        // The words past those in use are never set, and so stay zero.
        let result = self.set_temporary();
        arguments.push(self.ir.address(result));
        statements.push(self.runtime(routine, arguments));
        let address = self.ir.address(result);
        self.ir.sequence(statements, address)
    }

    /// A row of comparisons. Every bound is evaluated, in order, even if an earlier one settles the
    /// answer.
    pub(super) fn in_intervals(&mut self, value: ExprId, intervals: &[Interval]) -> Code {
        /// A variable, or an element of one by a constant, is as quick to read again as a temporary.
        const SIMPLE: usize = 3;
        let mut value = self.value(value);
        let mut bounds = Vec::new();
        for interval in intervals {
            let low = self.value(interval.low);
            bounds.push((low, interval.high.map(|high| self.value(high))));
        }

        let body = &self.ir.body;
        let is_harmless = |code: Code| body[code].effects.is_harmless();
        let can_pass_over = bounds
            .iter()
            .all(|&(low, high)| is_harmless(low) && high.is_none_or(is_harmless));
        let is_simple =
            body[value].effects == Effects::READS && body.postorder_of(vec![value]).len() <= SIMPLE;
        let mut statements = Vec::new();
        if !can_pass_over || !is_simple {
            value = self.keep(value, &mut statements);
        }
        if !can_pass_over {
            for (low, high) in &mut bounds {
                *low = self.keep(*low, &mut statements);
                *high = high.map(|high| self.keep(high, &mut statements));
            }
        }

        let mut found = None;
        for (low, high) in bounds {
            let is_within = self.is_within(value, low, high);
            found = Some(found.map_or(is_within, |earlier| self.choose(earlier, true, is_within)));
        }
        let found = found.unwrap_or_else(|| self.ir.value(false));
        self.ir.sequence(statements, found)
    }

    fn is_within(&mut self, value: Code, low: Code, high: Option<Code>) -> Code {
        let mut is = |relation, bound| {
            let value = self.ir.duplicate(value);
            self.ir.folded(Op::Compare(relation), (value, bound))
        };
        let Some(high) = high else {
            return is(Relation::Equal, low);
        };
        let is_above = is(Relation::AtLeast, low);
        let is_below = is(Relation::AtMost, high);
        self.choose(is_above, is_below, false)
    }

    pub(super) fn change_set(&mut self, routine: &str, set: ExprId, member: ExprId) {
        self.pin_if_moved(set, &[member]);
        let set = self.address(set);
        let member = self.value(member);
        self.emit_runtime(routine, (set, member));
    }

    /// Lowers `s := s + [x]` and `s := s - [x]` as `Include` and `Exclude`, if it is one of those.
    pub(super) fn set_update(&mut self, target: ExprId, value: ExprId) -> Option<Code> {
        if self.frame.pinned.contains_key(&value) {
            return None;
        }
        let (value, narrowing) = match self.expr(value).kind {
            ExprKind::Convert {
                conversion: Conversion::NarrowSet { low, high },
                operand,
            } => (operand, Some(Op::Check { low, high })),
            _ => (value, None),
        };
        let ExprKind::OnSets {
            left,
            operation,
            right,
            ..
        } = self.expr(value).kind
        else {
            return None;
        };
        let routine = match operation {
            SetOperation::Union => "include",
            SetOperation::Difference => "exclude",
            _ => return None,
        };
        let pinned = self.frame.pinned.len();
        let mut member = self.only_member(right)?;
        let set = self.address(target);
        let operand = self.address(left);
        let has_effects = [set, member].iter().any(|&code| {
            self.ir.body[code]
                .effects
                .any(Effects::WRITES | Effects::INPUT_OUTPUT)
        });
        if has_effects || !self.ir.body.same(set, operand) {
            // The code is dropped, and with it whatever it has pinned.
            self.frame.pinned.truncate(pinned);
            return None;
        }
        self.ir.at(self.expr(value).span);
        if let Some(check) = narrowing {
            member = self.ir.folded(check, (member,));
        }
        Some(self.runtime(routine, (set, member)))
    }

    fn only_member(&mut self, set: ExprId) -> Option<Code> {
        match self.expr(set).kind {
            ExprKind::Constant(Known::Set(members)) => Some(self.ir.value(members.only()?)),
            ExprKind::SetOf {
                known,
                ref computed,
            } if known == Members::default()
                && let [Interval { low, high: None }] = computed[..] =>
            {
                Some(self.value(low))
            }
            _ => None,
        }
    }
}
