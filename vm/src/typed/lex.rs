//! Splits a file of the dialect into words, signs and strings.

use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
}

/// Only the bytes of each are kept, since a large file has millions.
#[derive(Default)]
pub(super) struct Tokens<'a> {
    source: &'a str,
    spans: Vec<Range<u32>>,
}

impl<'a> Tokens<'a> {
    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn get(&self, index: usize) -> Option<Token<'a>> {
        (index < self.len()).then(|| self.at(index))
    }

    pub(super) fn at(&self, index: usize) -> Token<'a> {
        let span = self.spans[index].start as usize..self.spans[index].end as usize;
        Token {
            text: &self.source[span.clone()],
            span,
        }
    }

    /// For any token but the first.
    pub(super) fn starts_line(&self, index: usize) -> bool {
        let gap = self.at(index - 1).span.end..self.at(index).span.start;
        self.source[gap].contains(['\n', '\r'])
    }
}

pub(super) fn tokens(source: &str) -> Tokens<'_> {
    let in_word = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
    let mut spans = Vec::new();
    let mut position = 0;
    while let Some(first) = source[position..].chars().next() {
        let rest = &source[position..];
        let line_length = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        if first.is_whitespace() || first == '\u{feff}' {
            position += first.len_utf8();
        } else if rest.starts_with("//") {
            position += line_length();
        } else {
            let length = match first {
                '"' => string_length(rest).unwrap_or_else(line_length),
                _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            spans.push(position as u32..(position + length) as u32);
            position += length;
        }
    }
    Tokens { source, spans }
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
