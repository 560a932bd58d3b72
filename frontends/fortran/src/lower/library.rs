//! Chooses the parts of the run-time library that a program gets.
//!
//! A later text overrides the routines of an earlier one that have the same names. Only what is called
//! is linked, so to override a routine with an empty one leaves out all that it would have needed.

use plc_middle::Library;

use super::transfers::asks_for_end;
use crate::typed::Program;

const COMMON: [&str; 7] = [
    include_str!("../library/system.ir"),
    include_str!("../library/math.ir"),
    include_str!("../library/complex.ir"),
    include_str!("../library/strings.ir"),
    include_str!("../library/digits.ir"),
    include_str!("../library/numerals.ir"),
    include_str!("../library/lists.ir"),
];
/// A program gets one of these two, which have routines of the same names.
const CONSOLE: &[&str] = &[include_str!("../library/console.ir")];
const RECORDS: &[&str] = &[
    include_str!("../library/records.ir"),
    include_str!("../library/formats.ir"),
    include_str!("../library/fields.ir"),
];
const FILES: [&str; 3] = [
    include_str!("../library/units.ir"),
    include_str!("../library/files.ir"),
    include_str!("../library/bytes.ir"),
];
/// For a program that asks for the end of its input. Not every target can see that.
const END_OF_INPUT: &str = include_str!("../library/end_of_input.ir");

/// Some letters of descriptors, and what stands in for their routines if no format has any of them.
#[rustfmt::skip]
const UNUSED_DESCRIPTORS: [(&str, &str); 7] = [
    ("BOZ", "fn bit_digits(n: int, bytes: int) -> string { return \"\" }"),
    ("BOZ", "fn bit_numeral(bytes: int, old: int) -> int { return old }"),
    ("F", "fn put_fixed(x: real, width: int, decimals: int, scale: int) { }"),
    ("G", "fn put_general(x: real, width: int, digits: int) { }"),
    ("EDG", "fn put_scientific(x: real, width: int, decimals: int, scale: int) { }"),
    ("T", "fn tabulate() { }"),
    ("'\"", "fn quoted_literal(quote: char) -> string { return \"\" }"),
];

pub(super) fn library(program: &Program) -> Library<'static> {
    Library::new(&texts(program, asks_for_end(program)))
}

fn texts(program: &Program, asks_for_end: bool) -> Vec<&'static str> {
    let mut texts = COMMON.to_vec();
    if program.has_plain_transfers {
        texts.extend(CONSOLE);
    } else {
        texts.extend(RECORDS);
    }
    if program.uses_files {
        texts.extend(FILES);
    }
    if asks_for_end {
        texts.push(END_OF_INPUT);
    }
    for (letters, stand_in) in UNUSED_DESCRIPTORS {
        let is_used = |letter| program.descriptors.contains(&letter);
        if !program.has_computed_format && !letters.chars().any(is_used) {
            texts.push(stand_in);
        }
    }
    texts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_of_the_library_is_well_formed() {
        for (has_plain_transfers, uses_files) in [(true, false), (false, false), (false, true)] {
            let program = Program {
                has_plain_transfers,
                uses_files,
                has_computed_format: uses_files,
                ..Program::default()
            };
            let library = Library::new(&texts(&program, uses_files));
            let mut module = plc_middle::parse("fn main() { stop }").unwrap();
            for name in library.function_names() {
                library.link(&mut module, name, None);
            }
            plc_middle::verify(&module).unwrap();
        }
    }
}
