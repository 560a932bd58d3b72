//! Numbers as text, by JavaScript's rules, which are EWVM's.

/// The shortest text that reads back as `value`: `2`, `3.5`, `1e+21`, `NaN`.
pub fn printed_form(value: f64) -> String {
    ryu_js::Buffer::new().format(value).to_owned()
}

fn is_javascript_space(c: char) -> bool {
    c == '\u{feff}' || (c.is_whitespace() && c != '\u{85}')
}

pub(crate) fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(crate) fn leading_digits(text: &str, radix: u32) -> &str {
    &text[..text
        .find(|c: char| !c.is_digit(radix))
        .unwrap_or(text.len())]
}

/// JavaScript's `parseInt`.
pub(crate) fn parse_int(text: &str) -> f64 {
    let (negative, text) = split_sign(text.trim_start_matches(is_javascript_space));
    let magnitude = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(hex) => nearest_to_hex(leading_digits(hex, 16)),
        None => leading_digits(text, 10).parse().unwrap_or(f64::NAN),
    };
    if negative { -magnitude } else { magnitude }
}

fn nearest_to_hex(digits: &str) -> f64 {
    if digits.is_empty() {
        return f64::NAN;
    }
    let digits = digits.trim_start_matches('0');
    let (head, tail) = digits.split_at(digits.len().min(30));
    // The tail only matters as a tie-breaker, so one sticky bit stands for it.
    let sticky = u128::from(tail.bytes().any(|digit| digit != b'0'));
    (u128::from_str_radix(head, 16).unwrap_or(0) | sticky) as f64 * 16f64.powi(tail.len() as i32)
}

/// JavaScript's `parseFloat`.
pub(crate) fn parse_float(text: &str) -> f64 {
    let (negative, text) = split_sign(text.trim_start_matches(is_javascript_space));
    let magnitude = if text.starts_with("Infinity") {
        f64::INFINITY
    } else {
        leading_real(text).parse().unwrap_or(f64::NAN)
    };
    if negative { -magnitude } else { magnitude }
}

/// The longest prefix that is an unsigned decimal real; empty if there is none.
pub(crate) fn leading_real(text: &str) -> &str {
    let whole = leading_digits(text, 10).len();
    let fraction = text[whole..]
        .strip_prefix('.')
        .map(|rest| leading_digits(rest, 10).len());
    if whole + fraction.unwrap_or(0) == 0 {
        return "";
    }
    let mantissa = whole + fraction.map_or(0, |digits| digits + 1);
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return &text[..mantissa];
    };
    let (_, unsigned) = split_sign(exponent);
    match leading_digits(unsigned, 10).len() {
        0 => &text[..mantissa],
        digits => &text[..text.len() - unsigned.len() + digits],
    }
}

/// Whether a text is digits, a comma and more digits, with perhaps a sign.
pub(crate) fn has_decimal_comma(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && leading_digits(part, 10) == part;
    split_sign(text.trim())
        .1
        .split_once(',')
        .is_some_and(|(whole, rest)| is_digits(whole) && is_digits(rest))
}

/// A program's number as a count of things in memory. Where `usize` has 32 bits, `as` would wrap a large one.
pub(crate) fn clamped_count(number: i64) -> usize {
    number.clamp(0, isize::MAX as i64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parse_int_takes_the_longest_prefix() {
        for (text, value) in [
            (" 12abc", 12.0),
            ("3.9", 3.0),
            ("1e3", 1.0),
            ("-0x1F", -31.0),
            ("\u{a0}+7", 7.0),
        ] {
            assert_eq!(parse_int(text), value, "{text}");
        }
        for text in ["", "0x", "- 5", ".5", "\u{85}1"] {
            assert!(parse_int(text).is_nan(), "{text}");
        }
    }

    #[test]
    fn long_hex_rounds_once() {
        let just_above_a_tie = format!("0x20000000000001{}1", "0".repeat(30));
        assert_eq!(
            parse_int(&just_above_a_tie),
            9007199254740994.0 * 16f64.powi(31)
        );
    }

    #[test]
    fn parse_float_takes_the_longest_prefix() {
        for (text, value) in [
            (".5", 0.5),
            ("5.", 5.0),
            ("1.5e3x", 1500.0),
            ("1e", 1.0),
            ("3,14", 3.0),
            ("2e-1", 0.2),
        ] {
            assert_eq!(parse_float(text), value, "{text}");
        }
        assert_eq!(parse_float("-Infinity!"), f64::NEG_INFINITY);
        assert!(parse_float("inf").is_nan() && parse_float(".e1").is_nan());
    }
}
