//! Splits a file of the dialect into words, signs and strings.

use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
    pub(super) starts_line: bool,
}

pub(super) fn tokens(source: &str) -> Vec<Token<'_>> {
    let in_word = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
    let mut tokens = Vec::new();
    let (mut position, mut starts_line) = (0, true);
    while let Some(first) = source[position..].chars().next() {
        let rest = &source[position..];
        let line_length = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        if first.is_whitespace() || first == '\u{feff}' {
            starts_line |= first == '\n' || first == '\r';
            position += first.len_utf8();
        } else if rest.starts_with("//") {
            position += line_length();
        } else {
            let length = match first {
                '"' => string_length(rest).unwrap_or_else(line_length),
                _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            tokens.push(Token {
                text: &rest[..length],
                span: position..position + length,
                starts_line,
            });
            (position, starts_line) = (position + length, false);
        }
    }
    tokens
}

fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (index, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' | b'\r' => break,
            b'"' if !escaped => return Some(index + 1),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    None
}

/// The content of a well-formed string token.
pub(super) fn unescape(token: &str) -> Option<String> {
    let mut characters = token.strip_prefix('"')?.strip_suffix('"')?.chars();
    let mut content = String::new();
    while let Some(character) = characters.next() {
        content.push(match character {
            '\\' => match characters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'u' => {
                    let (digits, rest) = characters.as_str().strip_prefix('{')?.split_once('}')?;
                    characters = rest.chars();
                    char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
                }
                quoted @ ('"' | '\\') => quoted,
                _ => return None,
            },
            _ => character,
        });
    }
    Some(content)
}

pub(super) fn escape(content: &str) -> String {
    let mut token = String::from('"');
    for character in content.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => token.extend(character.escape_default()),
            _ if character.is_control() => token.extend(character.escape_unicode()),
            _ => token.push(character),
        }
    }
    token + "\""
}
