//! Reals with a set number of decimals, rounded as Free Pascal rounds them.

const MOST_DECIMALS: i64 = 216;

/// The value is 0.d1d2… times ten to the `point`. Zero has no digits.
struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    fn new(magnitude: f64) -> Self {
        let (significand, exponent) =
            by_integers(magnitude).unwrap_or_else(|| by_formatting(magnitude));
        let mut buffer = itoa::Buffer::new();
        Self {
            digits: buffer.format(significand).trim_end_matches('0').into(),
            point: exponent + 1,
        }
    }

    fn round(&mut self, kept: i64) {
        let dropped = self
            .digits
            .split_off(crate::number::clamped_count(kept).min(self.digits.len()));
        let up = match dropped[..] {
            _ if kept < 0 => false,
            // What is left of a 5 after conversion from binary, as in 1.00499999999999989.
            [b'4', ref nines @ .., b'8' | b'9', _] => {
                !nines.is_empty() && nines.iter().all(|&digit| digit == b'9')
            }
            [first, ..] => first >= b'5',
            [] => false,
        };
        if up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => {
                    *self = Self {
                        digits: vec![b'1'],
                        point: self.point + 1,
                    }
                }
            }
        }
    }

    fn digits(&self, places: std::ops::Range<i64>) -> String {
        let digit = |place| {
            usize::try_from(place)
                .ok()
                .and_then(|place| self.digits.get(place))
                .map_or('0', |&d| d as char)
        };
        places.map(digit).collect()
    }
}

/// The first 17 digits, and the power of ten of the first.
fn by_formatting(magnitude: f64) -> (u64, i64) {
    let text = format!("{magnitude:.16e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (
        mantissa.replace('.', "").parse().unwrap_or(0),
        exponent.parse().unwrap_or(0),
    )
}

/// The same, several times sooner, for a value of everyday size: there the exact product fits 128 bits.
fn by_integers(magnitude: f64) -> Option<(u64, i64)> {
    if !(1e-4..1e15).contains(&magnitude) {
        return None;
    }
    let bits = magnitude.to_bits();
    let mantissa = u128::from(bits & ((1 << 52) - 1) | 1 << 52);
    let halvings = 1075 - (bits >> 52);
    let exponent = libm::log10(magnitude).floor() as i64;
    let scaled = mantissa * 10u128.pow((16 - exponent) as u32);
    let whole = (scaled >> halvings) as u64;
    let rest = scaled & ((1 << halvings) - 1);
    let half = 1 << (halvings - 1);
    let rounds_up = rest > half || (rest == half && whole % 2 == 1);
    let significand = whole + u64::from(rounds_up);
    // The logarithm can be wrong next to a power of ten.
    (whole >= 10u64.pow(16) && significand < 10u64.pow(17)).then_some((significand, exponent))
}

fn not_finite(value: f64) -> String {
    let text = match value {
        f64::INFINITY => "+Inf",
        f64::NEG_INFINITY => "-Inf",
        _ => "Nan",
    };
    text.to_owned()
}

pub(super) fn fixed(value: f64, decimals: i64) -> String {
    if !value.is_finite() {
        return not_finite(value);
    }
    let mut decimal = Decimal::new(value.abs());
    let decimals = decimals.clamp(0, MOST_DECIMALS);
    decimal.round(decimal.point + decimals);
    let point = decimal.point;
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let whole = if point > 0 {
        decimal.digits(0..point)
    } else {
        "0".to_owned()
    };
    format!(
        "{sign}{whole}{}{}",
        if decimals > 0 { "." } else { "" },
        decimal.digits(point..point + decimals)
    )
}

pub(super) fn scientific(value: f64, decimals: i64) -> String {
    if !value.is_finite() {
        return not_finite(value);
    }
    let mut decimal = Decimal::new(value.abs());
    let decimals = decimals.clamp(1, 16);
    decimal.round(decimals + 1);
    let sign = if value.is_sign_negative() { '-' } else { ' ' };
    format!(
        "{sign}{}.{}E{:+04}",
        decimal.digits(0..1),
        decimal.digits(1..decimals + 1),
        decimal.point - 1
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_digits_are_the_slow_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut quick = 0;
        for _ in 0..20_000 {
            let power = 10f64.powi(random.i32(-4..15));
            let short = f64::from(random.u32(..)) / f64::from(1 << random.u32(..30));
            for value in [
                power * (1.0 + 9.0 * random.f64()),
                power.next_down(),
                power,
                short,
            ] {
                if let Some(digits) = by_integers(value) {
                    assert_eq!(digits, by_formatting(value), "{value}");
                    quick += 1;
                }
            }
        }
        assert!(quick > 50_000, "{quick}");
    }

    #[test]
    fn ties_go_away_from_zero_even_when_binary_fell_short() {
        let cases = [
            (0.5, 0, "1"),
            (2.5, 0, "3"),
            (0.125, 2, "0.13"),
            (1.005, 2, "1.01"),
            (-9.999, 2, "-10.00"),
        ];
        for (value, decimals, text) in cases {
            assert_eq!(fixed(value, decimals), text);
        }
    }

    #[test]
    fn places_beyond_the_seventeenth_digit_are_zeros() {
        assert_eq!(fixed(0.1, 20), "0.10000000000000001000");
        assert_eq!(fixed(1e22, 1), "10000000000000000000000.0");
    }

    #[test]
    fn small_values_keep_their_sign() {
        assert_eq!(
            [
                fixed(-0.001, 2),
                fixed(0.0, 1),
                fixed(0.006, 2),
                fixed(0.0006, 2)
            ],
            ["-0.00", "0.0", "0.01", "0.00"]
        );
    }

    #[test]
    fn the_exponent_has_three_digits() {
        assert_eq!(
            [
                scientific(9.96, 0),
                scientific(-0.0271, 2),
                scientific(0.0, 1)
            ],
            [" 1.0E+001", "-2.71E-002", " 0.0E+000"]
        );
    }
}
