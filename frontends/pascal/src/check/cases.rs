//! `case`, over an ordinal type or over strings.

use std::collections::BTreeMap;

use plc_middle::{ArcStr, Constant, Span};

use super::Checker;
use crate::mistakes;
use crate::syntax::{self, CaseBody, ExprKind};
use crate::typed::{Case, CaseLabel, CaseLabels, StatementKind};
use crate::types::{Known, Ty};

impl Checker<'_> {
    pub(super) fn case(
        &mut self,
        selector: syntax::ExprId,
        body: &CaseBody,
        span: Span,
    ) -> StatementKind {
        let selector = self.value(selector);
        let (labels, selector) = if self.types.is_string(selector.ty) {
            let labels = self.case_labels(body, Self::string_label);
            (CaseLabels::Strings(labels), self.read(selector))
        } else {
            let selector = self.require_ordinal(selector);
            let labels =
                self.case_labels(body, |this, label| this.ordinal_label(label, selector.ty));
            (CaseLabels::Ordinals(labels), self.read_ordinal(selector))
        };
        self.in_branch(|this| {
            let arms = body
                .arms
                .iter()
                .map(|arm| this.statement(arm.body))
                .collect();
            let otherwise = body
                .otherwise
                .as_ref()
                .map(|statements| this.sequence(statements, span));
            StatementKind::Case(Case {
                selector,
                labels,
                arms,
                otherwise,
            })
        })
    }

    /// `bounds_of` gives the first and the last value of a label, unless it has had an error.
    fn case_labels<T: Ord + Clone>(
        &mut self,
        body: &CaseBody,
        bounds_of: impl Fn(&mut Self, syntax::ExprId) -> Option<(T, T)>,
    ) -> Vec<CaseLabel<T>> {
        let mut by_low = BTreeMap::<T, (CaseLabel<T>, Span)>::new();
        for (arm, written) in body.arms.iter().enumerate() {
            for &label in &written.labels {
                let span = self.span_of(label);
                let Some((low, high)) = bounds_of(self, label) else {
                    continue;
                };
                // The labels so far do not overlap, so only the last that starts early enough can.
                let before = by_low.range(..=&high).next_back();
                if low > high {
                    self.report(mistakes::reversed_range(span));
                } else if let Some((_, (other, first))) = before
                    && other.high >= low
                {
                    self.report(mistakes::duplicate_case(span, *first));
                } else {
                    by_low.insert(low.clone(), (CaseLabel { low, high, arm }, span));
                }
            }
        }
        by_low.into_values().map(|(label, _)| label).collect()
    }

    fn label_bounds<T: Clone>(
        &mut self,
        label: syntax::ExprId,
        read: impl Fn(&mut Self, syntax::ExprId) -> Option<T>,
    ) -> Option<(T, T)> {
        if let ExprKind::Range { low, high } = self.syntax.exprs[label].kind {
            let low = read(self, low);
            let high = read(self, high);
            return low.zip(high);
        }
        let only = read(self, label)?;
        Some((only.clone(), only))
    }

    pub(super) fn ordinal_label(
        &mut self,
        label: syntax::ExprId,
        selector: Ty,
    ) -> Option<(i64, i64)> {
        self.label_bounds(label, |this, bound| {
            let value = this.value(bound);
            if this.types.base(value.ty) != this.types.base(selector) {
                // This reports the mismatch.
                this.convert(value, this.types.whole(selector));
                return None;
            }
            let ordinal = value.as_ordinal();
            this.require_known(value).and(ordinal)
        })
    }

    fn string_label(&mut self, label: syntax::ExprId) -> Option<(ArcStr, ArcStr)> {
        self.label_bounds(label, |this, bound| {
            let value = this.value(bound);
            let value = this.convert(value, Ty::STRING);
            match this.require_known(value)? {
                (_, Known::Scalar(Constant::String(text))) => Some(text),
                _ => None,
            }
        })
    }
}
