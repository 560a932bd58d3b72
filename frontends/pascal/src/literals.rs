//! The values of literals.

/// None if it does not fit 64 bits. Those in other bases may use the sign bit.
pub(crate) fn integer(text: &str) -> Option<i64> {
    let radix = match text.as_bytes().first() {
        Some(b'$') => 16,
        Some(b'%') => 2,
        Some(b'&') => 8,
        _ => return text.parse().ok(),
    };
    u64::from_str_radix(&text[1..], radix)
        .ok()
        .map(|bits| bits as i64)
}

/// Joins the pieces of `'it''s'#10^A`. None if a code is no character's.
pub(crate) fn text(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    let mut bytes = Vec::new();
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if first == '#' {
            let (digits, after) = rest.split_at(rest.find(['#', '\'', '^']).unwrap_or(rest.len()));
            let character = char::from_u32(integer(digits)?.try_into().ok()?)?;
            rest = after;
            match u8::try_from(character) {
                Ok(byte @ 128..) => bytes.push(byte),
                _ => text.extend(decode(&mut bytes).chars().chain([character])),
            }
            continue;
        }
        text += &decode(&mut bytes);
        if first == '^' {
            text.push(char::from(rest.as_bytes()[0] & 31));
            rest = &rest[1..];
        } else {
            let (piece, after) = rest.split_once(first).unwrap_or((rest, ""));
            text.extend(
                piece
                    .chars()
                    .chain(after.starts_with(first).then_some(first)),
            );
            rest = after;
        }
    }
    Some(text + &decode(&mut bytes))
}

/// Programs for Free Pascal spell `é` as `#195#169`.
fn decode(bytes: &mut Vec<u8>) -> String {
    String::from_utf8(std::mem::take(bytes))
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}
