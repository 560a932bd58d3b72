//! `case`: a switch on an ordinal, or a row of comparisons of a string.

use plc_middle::{ArcStr, BlockId, Exit, Relation};

use super::{Code, Lowerer};
use crate::typed::{Case, CaseLabel, CaseLabels};

impl Lowerer<'_> {
    pub(super) fn case(&mut self, case: &Case) {
        self.ir.at(self.expr(case.selector).span);
        let value = self.value(case.selector);
        let arms: Vec<_> = case.arms.iter().map(|_| self.ir.block("case")).collect();
        let after = self.ir.block("endcase");
        let otherwise = case.otherwise.map_or(after, |_| self.ir.block("otherwise"));
        match &case.labels {
            CaseLabels::Strings(labels) => {
                self.compare_with_labels(value, labels, &arms);
                self.ir.jump(otherwise);
            }
            CaseLabels::Ordinals(labels) => {
                let case_of = |label: &CaseLabel<i64>| plc_middle::Case {
                    low: label.low,
                    high: label.high,
                    target: arms[label.arm],
                };
                let cases = labels.iter().map(case_of).collect();
                self.ir.exit(Exit::Switch {
                    value,
                    cases,
                    otherwise,
                });
            }
        }

        for (&statement, block) in case.arms.iter().zip(arms) {
            self.ir.enter(block);
            self.statement(statement);
            self.ir.jump(after);
        }
        if let Some(statement) = case.otherwise {
            self.ir.enter(otherwise);
            self.statement(statement);
        }
        self.ir.enter(after);
    }

    /// Goes to the arm whose label matches, and otherwise goes on.
    fn compare_with_labels(&mut self, text: Code, labels: &[CaseLabel<ArcStr>], arms: &[BlockId]) {
        let text = self.ir.hold(text);
        for CaseLabel { low, high, arm } in labels {
            let matches = if low == high {
                self.ir.compare(text, Relation::Equal, low.as_str())
            } else {
                let is_above = self.ir.compare(text, Relation::AtLeast, low.as_str());
                let is_below = self.ir.compare(text, Relation::AtMost, high.as_str());
                self.ir.and_then(is_above, is_below)
            };
            let other = self.ir.block("other");
            self.ir.branch(matches, arms[*arm], other);
            self.ir.enter(other);
        }
    }
}
