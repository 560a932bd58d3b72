//! `case`, over an ordinal type or over strings.

use std::collections::BTreeMap;

use plc_frontend::syntax::NodeId;
use plc_middle::{ArcStr, BlockId, Case, Constant, Exit, Relation, Span};

use super::Translator;
use crate::mistakes;
use crate::syntax::Kind;
use crate::types::{Known, Ty};

/// Each label's first value, with its last, its place and its arm.
type Labels<T> = BTreeMap<T, (T, Span, BlockId)>;

impl Translator<'_> {
    pub(super) fn case(&mut self, selector: NodeId, arms: NodeId, rest: NodeId) {
        let (selector, arms) = (self.value(selector), self.tree.children(arms));
        let blocks: Vec<_> = arms.iter().map(|_| self.ir.block("case")).collect();
        let (span, after) = (selector.span, self.ir.block("endcase"));
        let otherwise = rest.present().map_or(after, |_| self.ir.block("otherwise"));
        if self.types.is_string(selector.ty) {
            let (labels, text) = (
                self.labels_of(arms, &blocks, Self::string_label),
                self.load(selector),
            );
            let text = self.ir.at(span).hold(text);
            for (low, (high, _, arm)) in labels {
                let mut is = |relation, bound: &str| self.ir.compare(text, relation, bound);
                let (matches, upper) = if low == high {
                    (is(Relation::Equal, &low), None)
                } else {
                    (
                        is(Relation::AtLeast, &low),
                        Some(is(Relation::AtMost, &high)),
                    )
                };
                let (matches, other) = (
                    upper.map_or(matches, |upper| self.ir.and_then(matches, upper)),
                    self.ir.block("other"),
                );
                self.ir.branch(matches, arm, other);
                self.ir.enter(other);
            }
            self.ir.jump(otherwise);
        } else {
            let selector = self.require_ordinal(selector);
            let labels = self.labels_of(arms, &blocks, |this, label| {
                this.ordinal_label(label, selector.ty)
            });
            let cases = labels
                .into_iter()
                .map(|(low, (high, _, target))| Case { low, high, target })
                .collect();
            let value = self.load_ordinal(selector);
            self.ir.at(span).exit(Exit::Switch {
                value,
                cases,
                otherwise,
            });
        }
        for (&arm, block) in arms.iter().zip(blocks) {
            self.ir.enter(block);
            self.statement(self.tree.parts::<2>(arm)[1]);
            self.ir.jump(after);
        }
        if otherwise != after {
            self.ir.enter(otherwise);
            self.statements(rest);
        }
        self.ir.enter(after);
    }

    fn labels_of<T: Ord>(
        &mut self,
        arms: &[NodeId],
        blocks: &[BlockId],
        read: impl Fn(&mut Self, NodeId) -> Option<(T, T)>,
    ) -> Labels<T> {
        let mut labels = Labels::new();
        for (&arm, &block) in arms.iter().zip(blocks) {
            for &label in self.tree.children(self.tree.parts::<1>(arm)[0]) {
                let (Some((low, high)), span) = (read(self, label), self.span(label)) else {
                    continue;
                };
                match labels.range(..=&high).next_back() {
                    _ if low > high => self.report(mistakes::reversed_range(span)),
                    Some((_, (last, first, _))) if *last >= low => {
                        self.report(mistakes::duplicate_case(span, *first))
                    }
                    _ => _ = labels.insert(low, (high, span, block)),
                }
            }
        }
        labels
    }

    fn label_bounds<T: Clone>(
        &mut self,
        label: NodeId,
        mut read: impl FnMut(&mut Self, NodeId) -> Option<T>,
    ) -> Option<(T, T)> {
        if self.is(label, Kind::Range) {
            let [low, high] = self.tree.parts(label).map(|bound| read(self, bound));
            return low.zip(high);
        }
        read(self, label).map(|value| (value.clone(), value))
    }

    pub(super) fn ordinal_label(&mut self, label: NodeId, selector: Ty) -> Option<(i64, i64)> {
        self.label_bounds(label, |this, bound| {
            let value = this.value(bound);
            if this.types.base(value.ty) != this.types.base(selector) {
                this.convert(value, this.types.whole(selector));
                return None;
            }
            let ordinal = value.as_ordinal();
            this.require_known(value).and(ordinal)
        })
    }

    fn string_label(&mut self, label: NodeId) -> Option<(ArcStr, ArcStr)> {
        self.label_bounds(label, |this, bound| {
            let value = this.value(bound);
            let value = this.convert(value, Ty::STRING);
            if let (_, Known::Scalar(Constant::String(text))) = this.require_known(value)? {
                Some(text)
            } else {
                None
            }
        })
    }
}
