//! An interval of integers, and what the operations make of intervals.

use crate::op::{Mode, Op, Relation};

/// Its ends are wider than any value, so that a result can be seen not to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) low: i128,
    pub(crate) high: i128,
}

/// No string or array has more elements.
const LONGEST: i64 = 1 << 40;

impl Range {
    pub(crate) const ANY: Self = Self::new(i64::MIN, i64::MAX);
    pub(crate) const TRUTH: Self = Self::new(0, 1);
    pub(crate) const CHARACTER: Self = Self::new(0, char::MAX as i64);

    pub(crate) const fn new(low: i64, high: i64) -> Self {
        Self {
            low: low as i128,
            high: high as i128,
        }
    }

    pub(crate) fn only(value: i64) -> Self {
        Self::new(value, value)
    }

    pub(crate) fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low as i64)
    }

    pub(crate) fn contains(self, value: i64) -> bool {
        Self::only(value).is_within(self)
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// If the two have nothing in common, the code cannot run, and the nearest end of `bounds` will do.
    pub(crate) fn clamped(self, bounds: Self) -> Self {
        let clamp = |end: i128| end.max(bounds.low).min(bounds.high);
        Self {
            low: clamp(self.low),
            high: clamp(self.high),
        }
    }

    fn magnitude(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    fn corners(self, other: Self, op: impl Fn(i128, i128) -> i128) -> Self {
        let [a, b, c, d] = [
            op(self.low, other.low),
            op(self.low, other.high),
            op(self.high, other.low),
            op(self.high, other.high),
        ];
        Self {
            low: a.min(b).min(c).min(d),
            high: a.max(b).max(c).max(d),
        }
    }

    /// Whether the relation holds for every two values, or for none.
    pub(crate) fn decides(self, relation: Relation, other: Self) -> Option<bool> {
        let always = |relation| match relation {
            Relation::Equal => self.low == self.high && self == other,
            Relation::Unequal => self.high < other.low || other.high < self.low,
            Relation::Less => self.high < other.low,
            Relation::AtMost => self.high <= other.low,
            Relation::Greater => self.low > other.high,
            Relation::AtLeast => self.low >= other.high,
        };
        if always(relation) {
            Some(true)
        } else {
            always(relation.negated()).then_some(false)
        }
    }

    /// Where a value of this range must lie if it has the relation to one of `other`.
    pub(crate) fn bounds(self, relation: Relation, other: Self) -> Self {
        let bounds = match relation {
            Relation::Equal => other,
            Relation::Unequal if other.single() == Some(self.low as i64) => Self {
                low: self.low + 1,
                ..Self::ANY
            },
            Relation::Unequal if other.single() == Some(self.high as i64) => Self {
                high: self.high - 1,
                ..Self::ANY
            },
            Relation::Unequal => Self::ANY,
            Relation::Less => Self {
                high: other.high - 1,
                ..Self::ANY
            },
            Relation::AtMost => Self {
                high: other.high,
                ..Self::ANY
            },
            Relation::Greater => Self {
                low: other.low + 1,
                ..Self::ANY
            },
            Relation::AtLeast => Self {
                low: other.low,
                ..Self::ANY
            },
        };
        bounds.clamped(Self::ANY)
    }

    /// The results of an operation if integers had no end; none if any value of its type can be one.
    pub(crate) fn ideal(op: Op, left: Self, right: Self) -> Option<Self> {
        let shift = || right.single().map(|count| count & 63);
        let truth = |known: Option<bool>| known.map(|holds| Self::only(holds.into()));
        Some(match op {
            Op::Add(_) => Self {
                low: left.low + right.low,
                high: left.high + right.high,
            },
            Op::Sub(_) => Self {
                low: left.low - right.high,
                high: left.high - right.low,
            },
            Op::Mul(_) => left.corners(right, |a, b| a * b),
            Op::Div(_) | Op::SmallDiv(_) if right.low >= 0 => {
                left.corners(right, |a, b| i128::from((a as i64) / (b as i64).max(1)))
            }
            Op::FloorDiv(_) if right.low >= 0 => left.corners(right, |a, b| {
                i128::from((a as i64).div_euclid((b as i64).max(1)))
            }),
            Op::Div(_) | Op::SmallDiv(_) | Op::FloorDiv(_) => Self {
                low: -left.magnitude(),
                high: left.magnitude(),
            },
            Op::Rem(_) => {
                let most = (right.magnitude() - 1).max(0);
                Self {
                    low: left.low.clamp(-most, 0),
                    high: left.high.clamp(0, most),
                }
            }
            Op::FloorRem(_) => Self {
                low: (right.low + 1).min(0),
                high: (right.high - 1).max(0),
            },
            Op::BitAnd if left.low >= 0 || right.low >= 0 => {
                let most = |side: Self| if side.low >= 0 { side.high } else { i128::MAX };
                Self {
                    low: 0,
                    high: most(left).min(most(right)),
                }
            }
            Op::BitAnd | Op::BitOr | Op::BitXor => {
                let both = left.union(right);
                let power = (both.high.max(-both.low - 1) as u128 + 1).next_power_of_two() as i128;
                Self {
                    low: if both.low < 0 { -power } else { 0 },
                    high: power - 1,
                }
            }
            Op::ShiftLeft => Self {
                low: left.low << shift()?,
                high: left.high << shift()?,
            },
            Op::ShiftRight if left.low < 0 => return None,
            Op::ShiftRight | Op::ShiftRightSigned => Self {
                low: left.low >> shift()?,
                high: left.high >> shift()?,
            },
            Op::Compare(relation) => truth(left.decides(relation, right))?,
            Op::Below if left.low >= 0 && right.low >= 0 => {
                truth(left.decides(Relation::Less, right))?
            }
            Op::Check { low, high } => left.clamped(Self::new(low, high)),
            Op::Wrap { low, high } if left.is_within(Self::new(low, high)) => left,
            Op::Wrap { low, high } => Self::new(low, high),
            Op::Not => Self {
                low: 1 - left.high,
                high: 1 - left.low,
            },
            Op::And => left.corners(right, i128::min),
            Op::Or => left.corners(right, i128::max),
            Op::Ordinal | Op::ToChar => left,
            Op::ToBool => left.clamped(Self::TRUTH),
            Op::Length | Op::Count => Self::new(0, LONGEST),
            Op::CompareText => Self::new(-1, 1),
            Op::LoadByte => Self::new(0, 255),
            Op::ReadByte => Self::new(-1, 255),
            Op::ReadChar | Op::PeekChar => Self {
                low: -1,
                ..Self::CHARACTER
            },
            _ => return None,
        })
    }

    /// The results of an operation, on a machine whose integers are `integers`.
    pub(crate) fn actual(mut op: Op, left: Self, right: Self, integers: Self) -> Option<Self> {
        let ideal = Self::ideal(op, left, right)?;
        match op.mode() {
            Some(Mode::Checked) => Some(ideal.clamped(integers)),
            Some(Mode::Exact) => Some(ideal.clamped(Self::ANY)),
            _ => Some(ideal).filter(|ideal| ideal.is_within(Self::ANY)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Constant;

    #[test]
    fn every_result_lies_in_its_range() {
        use Mode::*;
        let ops = [
            Op::Add(Checked),
            Op::Sub(Wrapping),
            Op::Mul(Wrapping),
            Op::Mul(Checked),
            Op::Div(Checked),
            Op::Rem(Checked),
            Op::FloorDiv(Checked),
            Op::FloorRem(Checked),
            Op::BitAnd,
            Op::BitOr,
            Op::BitXor,
            Op::ShiftLeft,
            Op::ShiftRight,
            Op::ShiftRightSigned,
            Op::Below,
            Op::Compare(Relation::Less),
            Op::Compare(Relation::Unequal),
        ];
        let points = [i64::MIN, -9, -2, -1, 0, 1, 2, 7, 64, i64::MAX];
        let ranges: Vec<_> = (0..10)
            .flat_map(|from| (from..10).map(move |to| from..=to))
            .map(|run| &points[run])
            .collect();
        let whole = |run: &[i64]| Range::new(run[0], run[run.len() - 1]);
        for (op, left, right) in ops
            .iter()
            .flat_map(|&op| ranges.iter().map(move |left| (op, left)))
            .flat_map(|(op, left)| ranges.iter().map(move |right| (op, left, right)))
        {
            let range =
                Range::actual(op, whole(left), whole(right), Range::ANY).unwrap_or(Range::ANY);
            for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                if let Some(Ok(result)) = op.evaluate(&[Constant::Int(a), Constant::Int(b)]) {
                    assert!(
                        range.contains(result.ordinal().unwrap()),
                        "{op:?} {a} {b} {range:?}"
                    );
                }
            }
        }
    }
}
