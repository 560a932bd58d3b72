//! EWVM's values, each in one cell: a double, or a tag and a payload hidden in an unused NaN.

pub(crate) const TAG_SHIFT: u32 = 48;
const PAYLOAD: u64 = (1 << TAG_SHIFT) - 1;
const STRING: u64 = 0xFFF9;
const STACK: u64 = 0xFFFA;
const CODE: u64 = 0xFFFB;
const SINGLE: u64 = 0xFFFD;
/// Block addresses need 51 bits, so they take all the positive signalling NaNs.
const BLOCK: u64 = 0x7FF0 << TAG_SHIFT;
const OFFSET_BITS: u32 = 26;

pub(crate) const UNDEFINED: u64 = 0xFFFC << TAG_SHIFT;
pub(crate) const MOST_BLOCKS: usize = (1 << 25) - 1;
pub(crate) const MOST_BLOCK_CELLS: usize = 1 << OFFSET_BITS;
/// Stack addresses lie strictly within this distance of 0.
pub(crate) const STACK_REACH: i64 = 1 << (TAG_SHIFT - 1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    String(usize),
    Stack(i64),
    Block {
        number: usize,
        offset: usize,
    },
    Code(usize),
    /// A real of the classic machine.
    Single(f32),
    Undefined,
}

impl Value {
    #[inline]
    pub(crate) fn from_bits(bits: u64) -> Self {
        let number = f64::from_bits(bits);
        if !number.is_nan() {
            return Self::Number(number);
        }
        match bits >> TAG_SHIFT {
            STRING => Self::String((bits & PAYLOAD) as usize),
            STACK => Self::Stack((bits << 16) as i64 >> 16),
            CODE => Self::Code((bits & PAYLOAD) as usize),
            SINGLE => Self::Single(f32::from_bits(bits as u32)),
            // Numbered from 1, because a payload of 0 would be the infinity.
            0x7FF0..=0x7FF7 => Self::Block {
                number: ((bits - BLOCK) >> OFFSET_BITS) as usize - 1,
                offset: bits as usize % MOST_BLOCK_CELLS,
            },
            _ if bits == UNDEFINED => Self::Undefined,
            _ => Self::Number(number),
        }
    }

    #[inline]
    pub(crate) fn bits(self) -> u64 {
        match self {
            Self::Number(number) if number.is_nan() => f64::NAN.to_bits(),
            Self::Number(number) => number.to_bits(),
            Self::String(index) => STRING << TAG_SHIFT | index as u64,
            Self::Stack(index) => STACK << TAG_SHIFT | (index as u64 & PAYLOAD),
            Self::Code(position) => CODE << TAG_SHIFT | position as u64,
            Self::Block { number, offset } => {
                BLOCK | (number as u64 + 1) << OFFSET_BITS | offset as u64
            }
            Self::Single(real) => SINGLE << TAG_SHIFT | u64::from(real.to_bits()),
            Self::Undefined => UNDEFINED,
        }
    }

    pub(crate) fn is_address(self) -> bool {
        matches!(self, Self::Stack(_) | Self::Block { .. } | Self::Code(_))
    }
}

/// EWVM's `equal`.
#[inline]
pub(crate) fn equal(left: u64, right: u64) -> bool {
    f64::from_bits(left) == f64::from_bits(right)
        || (left == right && !matches!(Value::from_bits(left), Value::Number(_)))
}

/// EWVM's `div`, for a divisor other than 0: the quotient wraps to 32 bits.
#[inline]
pub(crate) fn divide(dividend: f64, divisor: f64) -> f64 {
    let quotient = dividend / divisor;
    let low_bits = if quotient.abs() < 9e18 {
        quotient as i64
    } else {
        (quotient % 4_294_967_296.0) as i64
    };
    f64::from(low_bits as i32)
}

/// EWVM's `ftoi`, which parses the number's printed form and so stops at an exponent's mantissa.
#[inline]
pub(crate) fn to_integer(number: f64) -> f64 {
    if (1e-6..9e18).contains(&number.abs()) {
        (number as i64 as f64).copysign(number)
    } else if (9e18..1e21).contains(&number.abs()) {
        number
    } else {
        crate::number::parse_int(ryu_js::Buffer::new().format(number))
    }
}
