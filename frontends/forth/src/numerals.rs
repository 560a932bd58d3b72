//! Numbers, as the text interpreter reads them.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Cell(i64),
    Double(i128),
    Float(f64),
}

/// With whether the reading depends on the base.
pub(crate) fn parse(token: &str, base: i64) -> Option<(Number, bool)> {
    if let Some(quoted) = token.strip_prefix('\'') {
        let mut characters = quoted.chars();
        let character = characters.next()?;
        let is_alone = matches!(characters.as_str(), "" | "'");
        return is_alone.then_some((Number::Cell(character as i64), false));
    }
    match integer(token, base) {
        None if base == 10 => Some((Number::Float(float(token)?), true)),
        integer => integer,
    }
}

fn integer(token: &str, base: i64) -> Option<(Number, bool)> {
    let unsigned = token.strip_prefix('-');
    let rest = unsigned.unwrap_or(token);
    let prefixes = [
        ("#", 10),
        ("&", 10),
        ("$", 16),
        ("0x", 16),
        ("0X", 16),
        ("%", 2),
    ];
    let prefixed = prefixes
        .iter()
        .find_map(|&(prefix, radix)| Some((rest.strip_prefix(prefix)?, radix)));
    let (rest, radix) = prefixed.unwrap_or((rest, base));
    let negated = if unsigned.is_none() {
        rest.strip_prefix('-')
    } else {
        None
    };
    let digits = negated.unwrap_or(rest);
    if digits.is_empty() || digits.starts_with('.') {
        return None;
    }
    let value = digits
        .chars()
        .filter(|&c| c != '.')
        .try_fold(0i128, |value, c| {
            let digit = c
                .to_digit(36)
                .map(i64::from)
                .filter(|&digit| digit < radix)?;
            Some(value.wrapping_mul(radix.into()).wrapping_add(digit.into()))
        })?;
    let value = if unsigned.or(negated).is_some() {
        value.wrapping_neg()
    } else {
        value
    };
    let number = if digits.contains('.') {
        Number::Double(value)
    } else {
        Number::Cell(value as i64)
    };
    Some((number, prefixed.is_none() && !matches!(digits, "0" | "1")))
}

fn float(token: &str) -> Option<f64> {
    let (mantissa, exponent) = token.split_once(['e', 'E'])?;
    let filler = if matches!(exponent, "" | "+" | "-") {
        "0"
    } else {
        ""
    };
    format!("{mantissa}e{exponent}{filler}").parse().ok()
}
