//! The instructions that make, take apart and write strings.

use super::reading::{scan_integer, scan_real};
use super::{Plain, real_text};
use crate::fault::{Cause, Container, Fallible};
use crate::machine::Machine;
use crate::number::printed_form;

impl Machine<'_> {
    /// For an instruction with a [`Plain::signature`]: borrows the operands, and gives the result.
    pub(super) fn on_text(&mut self, plain: Plain, [a, b, c]: [u64; 3]) -> Fallible<u64> {
        let strings = &mut self.typed.strings;
        let budget = &mut self.budget;
        let text = match plain {
            Plain::StrLen => return Ok(strings.get(a).len() as u64),
            Plain::Compare => return Ok(strings.get(a).cmp(strings.get(b)) as i64 as u64),
            Plain::ScanI => return Ok(scan_integer(&String::from_iter(strings.get(a)))? as u64),
            Plain::ScanF => {
                let text = String::from_iter(strings.get(a));
                self.note_real(&text);
                return Ok(scan_real(&text)?.to_bits());
            }
            Plain::Join => {
                return strings.gather(
                    &[(a, 0..strings.get(a).len()), (b, 0..strings.get(b).len())],
                    budget,
                );
            }
            Plain::SubStr => {
                let length = strings.get(a).len() as u64;
                if b > length || c > length - b {
                    return Cause::Substring {
                        length,
                        skipped: b as i64,
                        count: c as i64,
                    }
                    .raise();
                }
                return strings.gather(&[(a, b as usize..(b + c) as usize)], budget);
            }
            Plain::StrChr => return strings.make(character(a)?.encode_utf8(&mut [0; 4]), budget),
            Plain::Encode => String::from_iter(strings.get(a))
                .bytes()
                .map(char::from)
                .collect(),
            Plain::Decode => {
                let decoded =
                    bytes_of(strings.get(a)).and_then(|bytes| String::from_utf8(bytes).ok());
                decoded.unwrap_or_else(|| String::from_iter(strings.get(a)))
            }
            Plain::StrI => (a as i64).to_string(),
            Plain::StrF => printed_form(f64::from_bits(a)),
            Plain::StrFixed => real_text::fixed(f64::from_bits(a), b as i64),
            _ => real_text::scientific(f64::from_bits(a), b as i64),
        };
        strings.make(&text, budget)
    }

    pub(super) fn write_typed(&mut self, plain: Plain, value: u64, width: i64) -> Fallible<()> {
        match plain {
            Plain::WriteI => self.output.write_int(value as i64),
            Plain::WriteF => self.output.write_real(f64::from_bits(value)),
            Plain::WriteChr => self.output.write_char(character(value)?),
            Plain::WriteB => self.output.write(&[value as u8]),
            Plain::WriteLn => self.output.write(b"\n"),
            Plain::WriteS | Plain::WritePad => {
                let characters = self.typed.strings.get(value);
                let padding = crate::number::clamped_count(width).saturating_sub(characters.len());
                if padding > self.budget.spare() {
                    return Err(self.budget.exceeded());
                }
                for _ in 0..padding {
                    self.output.write(b" ");
                }
                for &character in characters {
                    self.output.write_char(character);
                }
            }
            Plain::StdOut | Plain::StdErr => self.output.to_error = plain == Plain::StdErr,
            _ => self.output.request_flush(),
        }
        Ok(())
    }

    /// The place in `string` of the character `index`, when the first has the index `first`.
    pub(super) fn place_in_string(&self, string: u64, index: u64, first: i64) -> Fallible<usize> {
        place(
            index as i64,
            first,
            self.typed.strings.get(string).len() as u64,
            Container::String,
        )
    }
}

/// None unless each character is a byte.
pub(super) fn bytes_of(string: &[char]) -> Option<Vec<u8>> {
    string.iter().map(|&byte| u8::try_from(byte).ok()).collect()
}

pub(super) fn character(code: u64) -> Fallible<char> {
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(character) => Ok(character),
        None => Cause::NotACharacter(code as i64).raise(),
    }
}

/// How far `index` is from `first`, which must be less than `length`.
pub(super) fn place(index: i64, first: i64, length: u64, container: Container) -> Fallible<usize> {
    let offset = i128::from(index) - i128::from(first);
    if (0..i128::from(length)).contains(&offset) {
        return Ok(offset as usize);
    }
    Cause::Index {
        index,
        first,
        length,
        container,
    }
    .raise()
}
