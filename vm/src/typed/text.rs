//! The instructions that make, take apart and write strings.

use std::ops::Range;

use super::reading::{scan_integer, scan_real};
use super::{Plain, real_text};
use crate::fault::{Cause, Container, Fallible};
use crate::machine::Machine;
use crate::number::printed_form;

impl Machine<'_> {
    /// Carries out an instruction on strings or output, and lets go of the strings among its operands.
    /// Native code has a copy of this for each common instruction, in which the choices fold away.
    #[inline(always)]
    pub(crate) fn on_text(&mut self, plain: Plain, operands: [u64; 3]) -> Fallible<u64> {
        let [a, b, c] = operands;
        let strings = &mut self.typed.strings;
        let budget = &mut self.budget;
        let (result, spent): (u64, &[u64]) = match plain {
            Plain::StrLen => (strings.get(a).len() as u64, &[a]),
            Plain::Compare => (strings.get(a).cmp(strings.get(b)) as i64 as u64, &[a, b]),
            Plain::Join => (strings.join(a, b, budget)?, &[b]),
            Plain::SubStr => {
                let range = part_of(strings.get(a), b, c)?;
                (strings.part(a, range, budget)?, &[a])
            }
            Plain::Append => {
                strings.append(&mut self.cells.all[a as usize], b, budget)?;
                (0, &[b])
            }
            Plain::Cut => {
                let variable = &mut self.cells.all[a as usize];
                let range = part_of(strings.get(*variable), b, c)?;
                strings.cut(variable, range, budget)?;
                (0, &[])
            }
            Plain::StrChr => (
                strings.make(character(a)?.encode_utf8(&mut [0; 4]), budget)?,
                &[],
            ),
            Plain::StrI => (
                strings.make(itoa::Buffer::new().format(a as i64), budget)?,
                &[],
            ),
            Plain::StrF | Plain::StrFixed | Plain::StrExp => {
                let text = real_as_text(plain, f64::from_bits(a), b as i64);
                (strings.make(&text, budget)?, &[])
            }
            Plain::ScanI | Plain::ScanF | Plain::Encode | Plain::Decode => {
                (self.convert(plain, a)?, &[a])
            }
            Plain::WriteS | Plain::WritePad => {
                let width = if plain == Plain::WritePad {
                    b as i64
                } else {
                    0
                };
                self.write_padded(a, width)?;
                (0, &[a])
            }
            _ => {
                self.write_value(plain, a)?;
                (0, &[])
            }
        };
        for &string in spent {
            self.typed.strings.release(string, &mut self.budget);
        }
        Ok(result)
    }

    fn convert(&mut self, plain: Plain, string: u64) -> Fallible<u64> {
        let characters = self.typed.strings.get(string);
        let text = String::from_iter(characters);
        let converted = match plain {
            Plain::ScanI => return Ok(scan_integer(&text)? as u64),
            Plain::ScanF => {
                self.note_real(&text);
                return Ok(scan_real(&text)?.to_bits());
            }
            Plain::Encode => text.bytes().map(char::from).collect(),
            _ => bytes_of(characters)
                .and_then(|bytes| String::from_utf8(bytes).ok())
                .unwrap_or(text),
        };
        self.typed.strings.make(&converted, &mut self.budget)
    }

    #[inline]
    fn write_padded(&mut self, string: u64, width: i64) -> Fallible<()> {
        let characters = self.typed.strings.get(string);
        let padding = crate::number::clamped_count(width).saturating_sub(characters.len());
        if padding > self.budget.spare() {
            return Err(self.budget.exceeded());
        }
        self.output.write_padded(padding, characters);
        Ok(())
    }

    #[inline(always)]
    fn write_value(&mut self, plain: Plain, value: u64) -> Fallible<()> {
        match plain {
            Plain::WriteI => self.output.write_int(value as i64),
            Plain::WriteF => self.output.write_real(f64::from_bits(value)),
            Plain::WriteChr => self.output.write_char(character(value)?),
            Plain::WriteB => self.output.write(&[value as u8]),
            Plain::WriteLn => self.output.write(b"\n"),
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

/// `count` characters after the first `skipped`, all of which must exist.
#[inline]
fn part_of(string: &[char], skipped: u64, count: u64) -> Fallible<Range<usize>> {
    let length = string.len() as u64;
    if skipped > length || count > length - skipped {
        return Cause::Substring {
            length,
            skipped: skipped as i64,
            count: count as i64,
        }
        .raise();
    }
    Ok(skipped as usize..(skipped + count) as usize)
}

fn real_as_text(plain: Plain, real: f64, decimals: i64) -> String {
    match plain {
        Plain::StrF => printed_form(real),
        Plain::StrFixed => real_text::fixed(real, decimals),
        _ => real_text::scientific(real, decimals),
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
