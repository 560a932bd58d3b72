//! What the operations mean on constants: the one definition for folding, for constant expressions and
//! for code that runs at compile time.

use crate::ir::{Constant, TrapKind};
use crate::op::{Mode, Op};

impl Op {
    /// `None` if the operation has no meaning at compile time, or one that depends on the target.
    pub fn evaluate(self, operands: &[Constant]) -> Option<Result<Constant, TrapKind>> {
        use Constant::{Bool, Char, Int, Real, String};
        Some(Ok(match (self, operands) {
            (Self::Compare(relation), [left, right]) => Bool(match (left, right) {
                (Real(left), Real(right)) => relation.holds(left, right),
                (String(left), String(right)) => relation.holds(left, right),
                _ => relation.holds(left.ordinal()?, right.ordinal()?),
            }),
            (Self::Below, &[Int(left), Int(right)]) => Bool((left as u64) < right as u64),
            (_, &[Int(left), Int(right)]) => {
                return self.on_integers(left, right).map(|result| result.map(Int));
            }
            (Self::Check { low, high }, &[Int(value)]) if (low..=high).contains(&value) => {
                Int(value)
            }
            (Self::Check { .. }, _) => return Some(Err(TrapKind::Range)),
            (Self::Wrap { low, high }, &[Int(value)]) => {
                Int((value.wrapping_sub(low) & (high - low)) + low)
            }
            (Self::Not, &[Bool(value)]) => Bool(!value),
            (Self::And, &[Bool(left), Bool(right)]) => Bool(left && right),
            (Self::Or, &[Bool(left), Bool(right)]) => Bool(left || right),
            (Self::Ordinal, [value]) => Int(value.ordinal()?),
            (Self::ToChar, &[Int(code)]) => Char(char::from_u32(code.try_into().ok()?)?),
            (Self::ToBool, &[Int(value)]) => Bool(value != 0),
            (Self::RealAdd, &[Real(x), Real(y)]) => Real(x + y),
            (Self::RealSub, &[Real(x), Real(y)]) => Real(x - y),
            (Self::RealMul, &[Real(x), Real(y)]) => Real(x * y),
            (Self::RealDiv(Mode::Checked), [_, Real(0.0)]) => return Some(Err(TrapKind::Division)),
            (Self::RealDiv(_), &[Real(x), Real(y)]) => Real(x / y),
            (Self::Negate, &[Real(x)]) => Real(-x),
            (Self::Abs, &[Real(x)]) => Real(x.abs()),
            (Self::Sqrt, &[Real(x)]) => Real(x.sqrt()),
            (Self::RoundToSingle, &[Real(x)]) => Real((x as f32).into()),
            (Self::ToReal, &[Int(value)]) => Real(value as f64),
            (Self::Trunc(_), &[Real(x)]) => return Some(whole(x.trunc())),
            (Self::Round, &[Real(x)]) => return Some(whole(x.round_ties_even())),
            (Self::Length, [String(text)]) => Int(text.chars().count() as i64),
            (Self::CharAt { first }, [String(text), Int(index)]) => {
                let place = index
                    .checked_sub(first)
                    .and_then(|place| usize::try_from(place).ok());
                return Some(
                    place
                        .and_then(|place| text.chars().nth(place))
                        .map(Char)
                        .ok_or(TrapKind::Index),
                );
            }
            (Self::Concat, [String(left), String(right)])
                if left.len() + right.len() <= LONGEST_TEXT =>
            {
                String(format!("{left}{right}").into())
            }
            (Self::Substring, &[String(ref text), Int(skipped @ 0..), Int(count @ 0..)])
                if skipped.saturating_add(count) <= text.chars().count() as i64 =>
            {
                let part = text.chars().skip(skipped as usize).take(count as usize);
                String(part.collect::<std::string::String>().into())
            }
            (Self::CharToText, [Char(character)]) => String(character.to_string().into()),
            (Self::IntToText, [Int(value)]) => String(value.to_string().into()),
            _ => return None,
        }))
    }

    /// For the operations that take two integers and give one.
    #[inline]
    pub fn on_integers(self, left: i64, right: i64) -> Option<Result<i64, TrapKind>> {
        let fitted =
            |mode, (result, overflowed): (i64, bool)| match overflowed && mode != Mode::Wrapping {
                true => Err(TrapKind::Overflow),
                false => Ok(result),
            };
        let rounds_up = || left.wrapping_rem(right) != 0 && (left ^ right) < 0;
        Some(match self {
            Self::Div(_)
            | Self::Rem(_)
            | Self::FloorDiv(_)
            | Self::FloorRem(_)
            | Self::SmallDiv(_)
                if right == 0 =>
            {
                Err(TrapKind::Division)
            }
            Self::Add(mode) => fitted(mode, left.overflowing_add(right)),
            Self::Sub(mode) => fitted(mode, left.overflowing_sub(right)),
            Self::Mul(mode) => fitted(mode, left.overflowing_mul(right)),
            Self::Div(_) | Self::SmallDiv(_) => left.checked_div(right).ok_or(TrapKind::Overflow),
            Self::Rem(_) => Ok(left.wrapping_rem(right)),
            Self::FloorDiv(_) => left
                .checked_div(right)
                .map(|quotient| quotient - i64::from(rounds_up()))
                .ok_or(TrapKind::Overflow),
            Self::FloorRem(_) => Ok(left.wrapping_rem(right) + if rounds_up() { right } else { 0 }),
            Self::BitAnd => Ok(left & right),
            Self::BitOr => Ok(left | right),
            Self::BitXor => Ok(left ^ right),
            Self::ShiftLeft => Ok(left.wrapping_shl(right as u32)),
            Self::ShiftRight => Ok((left as u64).wrapping_shr(right as u32) as i64),
            Self::ShiftRightSigned => Ok(left.wrapping_shr(right as u32)),
            _ => return None,
        })
    }
}

/// Longer strings are joined at run time, so that a chain of doublings cannot exhaust the compiler.
const LONGEST_TEXT: usize = 1 << 14;

fn whole(value: f64) -> Result<Constant, TrapKind> {
    if (i64::MIN as f64..i64::MAX as f64).contains(&value) {
        Ok(Constant::Int(value as i64))
    } else {
        Err(TrapKind::Overflow)
    }
}
