//! Values taken out of the machine, for a person to read.

use std::fmt;

use crate::ewvm::MAX_EXACT;
use crate::number::printed_form;

#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    Int(i64),
    Real(Real),
    Text(String),
    /// What a cell holds that was never written.
    Undefined,
    /// An address, or another thing with no literal.
    Described(String),
}

/// A number that equals itself even if it is NaN, so that two faults can be compared.
#[derive(Clone, Copy, Debug)]
pub enum Real {
    Double(f64),
    /// A real of the classic machine.
    Single(f32),
}

impl Shown {
    /// One of EWVM's numbers, which is an integer if it has no fraction.
    pub(crate) fn number(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() <= (MAX_EXACT + 1) as f64 {
            Self::Int(value as i64)
        } else {
            Self::Real(Real::Double(value))
        }
    }

    pub(crate) fn text(characters: impl Iterator<Item = char>) -> Self {
        const LONGEST: usize = 100;
        let mut characters = characters.fuse();
        let mut text: String = characters.by_ref().take(LONGEST).collect();
        if characters.next().is_some() {
            text.push('…');
        }
        Self::Text(text)
    }

    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Int(value) => Some(value as f64),
            Self::Real(real) => Some(real.value()),
            _ => None,
        }
    }
}

impl Real {
    pub fn value(self) -> f64 {
        match self {
            Self::Double(value) => value,
            Self::Single(value) => value.into(),
        }
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.value() == other.value() || (self.value().is_nan() && other.value().is_nan())
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Double(value) => f.write_str(&printed_form(value)),
            Self::Single(value) => write!(f, "{value:?}"),
        }
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Real(real) => write!(f, "{real}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Undefined => f.write_str("<undefined>"),
            Self::Described(what) => write!(f, "<{what}>"),
        }
    }
}
