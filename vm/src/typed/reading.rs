//! The instructions that read, and the forms of number that they take.

use super::Plain;
use crate::fault::{Cause, Fallible, Numeral, Shown};
use crate::machine::{Halt, Machine};
use crate::number::{leading_digits, leading_real, split_sign};

impl Machine<'_> {
    /// The value that the instruction leaves, if any.
    pub(super) fn read(&mut self, plain: Plain) -> Result<Option<u64>, Halt> {
        let (length, value) = self.look_ahead(plain)?;
        self.take_input(length);
        Ok(value)
    }

    #[inline]
    pub(crate) fn take_input(&mut self, bytes: usize) {
        self.input.consume(bytes);
        self.note_read();
    }

    /// How many bytes the instruction takes, and its value.
    #[inline(always)]
    pub(crate) fn look_ahead(&mut self, plain: Plain) -> Result<(usize, Option<u64>), Halt> {
        if matches!(plain, Plain::ReadI | Plain::ReadF) {
            // Blanks that are gone before a wait for more input would have gone anyway.
            let lines = self.input.lines().ok_or(Halt::NeedsInput)?;
            self.input
                .consume(lines.iter().take_while(|&&byte| byte <= b' ').count());
        }
        let lines = self.input.lines().ok_or(Halt::NeedsInput)?;
        Ok(match plain {
            Plain::Read if lines.is_empty() => {
                return Err(Cause::EndOfInput.into());
            }
            Plain::Read | Plain::ReadRest | Plain::SkipLine => {
                let rest = lines
                    .iter()
                    .take_while(|byte| !b"\n\r".contains(byte))
                    .count();
                let end = if lines[rest..].starts_with(b"\r\n") {
                    2
                } else {
                    usize::from(rest < lines.len())
                };
                let text =
                    (plain != Plain::SkipLine).then(|| String::from_utf8_lossy(&lines[..rest]));
                let string = text
                    .map(|text| self.typed.strings.make(&text, &mut self.budget))
                    .transpose()?;
                (
                    if plain == Plain::ReadRest {
                        rest
                    } else {
                        rest + end
                    },
                    string,
                )
            }
            Plain::ReadI | Plain::ReadF => {
                let length = lines.iter().take_while(|&&byte| byte > b' ').count();
                let word = &lines[..length];
                let value = match plain {
                    _ if word.is_empty() => 0,
                    Plain::ReadI if let Some(number) = short_decimal(word) => number as u64,
                    Plain::ReadI => whole_integer(&String::from_utf8_lossy(word))? as u64,
                    _ => whole_real(&String::from_utf8_lossy(word))?.to_bits(),
                };
                (length, Some(value))
            }
            Plain::ReadChr | Plain::PeekChr if let Some(&byte @ ..0x80) = lines.first() => {
                (usize::from(plain == Plain::ReadChr), Some(byte.into()))
            }
            Plain::ReadChr | Plain::PeekChr => {
                let (length, code) =
                    lines[..lines.len().min(4)]
                        .utf8_chunks()
                        .next()
                        .map_or((0, -1), |chunk| {
                            let invalid =
                                (chunk.invalid().len(), char::REPLACEMENT_CHARACTER as i64);
                            chunk
                                .valid()
                                .chars()
                                .next()
                                .map_or(invalid, |first| (first.len_utf8(), first as i64))
                        });
                (
                    if plain == Plain::PeekChr { 0 } else { length },
                    Some(code as u64),
                )
            }
            _ => lines
                .first()
                .map_or((0, Some(u64::MAX)), |&byte| (1, Some(byte.into()))),
        })
    }
}

/// The usual form of an integer, which is too short to overflow.
#[inline]
fn short_decimal(word: &[u8]) -> Option<i64> {
    let digits = word.strip_prefix(b"-").unwrap_or(word);
    if !(1..=18).contains(&digits.len()) {
        return None;
    }
    let append = |number: i64, digit: &u8| {
        digit
            .is_ascii_digit()
            .then(|| number * 10 + i64::from(digit - b'0'))
    };
    let magnitude = digits.iter().try_fold(0, append)?;
    Some(if digits.len() < word.len() {
        -magnitude
    } else {
        magnitude
    })
}

fn whole_integer(word: &str) -> Fallible<i64> {
    let (negative, unsigned) = split_sign(word);
    let prefixes = [("$", 16), ("0x", 16), ("0X", 16), ("%", 2), ("&", 8)];
    let prefixed = prefixes
        .into_iter()
        .find_map(|(prefix, radix)| Some((unsigned.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((unsigned, 10));
    if leading_digits(digits, radix) != digits {
        return Err(not_a(Numeral::Integer, word));
    }
    integer(negative, digits, radix, word)
}

fn whole_real(word: &str) -> Fallible<f64> {
    let (_, unsigned) = split_sign(word);
    match word.parse() {
        Ok(real) if leading_real(unsigned) == unsigned => Ok(real),
        _ => Err(not_a(Numeral::Real, word)),
    }
}

/// The decimal integer that `text` starts with.
pub(super) fn scan_integer(text: &str) -> Fallible<i64> {
    let (negative, unsigned) = split_sign(text.trim_start());
    integer(negative, leading_digits(unsigned, 10), 10, text)
}

pub(super) fn scan_real(text: &str) -> Fallible<f64> {
    let (negative, unsigned) = split_sign(text.trim_start());
    let magnitude: f64 = leading_real(unsigned)
        .parse()
        .map_err(|_| not_a(Numeral::Real, text))?;
    Ok(if negative { -magnitude } else { magnitude })
}

fn integer(negative: bool, digits: &str, radix: u32, text: &str) -> Fallible<i64> {
    if digits.is_empty() {
        return Err(not_a(Numeral::Integer, text));
    }
    let magnitude = i128::from_str_radix(digits, radix).ok();
    magnitude
        .and_then(|magnitude| i64::try_from(if negative { -magnitude } else { magnitude }).ok())
        .ok_or_else(|| Box::new(Cause::NumeralTooLarge(Shown::text(text.chars()))))
}

fn not_a(expected: Numeral, text: &str) -> Box<Cause> {
    let text = Shown::text(text.chars());
    Box::new(Cause::NotANumeral { expected, text })
}
