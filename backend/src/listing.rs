//! The text of generated code, with each source line above its instructions.

use plc_middle::Span;
use plc_vm::Assembly;
use plc_vm::ewvm::{Instruction, Plain, url_encoded_size};

use crate::slot_names::SlotNames;
use crate::{Generated, Target};

pub struct Listing {
    pub text: String,
    /// Its size as EWVM's page sends it and the limit on that, if it is over even without comments.
    pub excess: Option<(usize, usize)>,
}

#[derive(Clone, Copy)]
pub struct SourceLine<'a> {
    /// None in the file that was given to the compiler.
    pub file: Option<&'a str>,
    pub number: usize,
    pub text: &'a str,
}

/// A comment shows this many characters of its line.
const LONGEST_COMMENT: usize = 120;

impl Generated {
    /// `line` gives the line where a span starts.
    pub fn listing<'s>(&self, target: Target, line: impl Fn(Span) -> SourceLine<'s>) -> Listing {
        let limit = target.row().request_limit.unwrap_or(usize::MAX);
        // Each instruction takes more than a byte.
        if self.debug.sites.len() <= limit {
            let mut shown = None;
            let mut source_line = |instruction| {
                let SourceLine { file, number, text } = line(self.debug.span(instruction)?);
                if shown == Some((file, number)) {
                    return None;
                }
                shown = Some((file, number));
                Some(match file {
                    Some(file) => format!("{}:{number}: {}", comment(file), comment(text)),
                    None => format!("{number}: {}", comment(text)),
                })
            };
            let slots = SlotNames::of(self);
            let slot_name = |instruction| slots.used_by(instruction).map(|name| comment(&name));
            let text = self
                .assembly
                .print_with_remarks(&mut source_line, &slot_name);
            // A read posts the program again, and the output so far needs room beside it.
            let read = Instruction::Plain(Plain::Read);
            let reads =
                matches!(&self.assembly, Assembly::Ewvm(program) if program.code.contains(&read));
            let room_for_output = if reads { limit / 4 } else { 0 };
            if url_encoded_size(&text) <= limit - room_for_output {
                return Listing { text, excess: None };
            }
        }
        let text = self.assembly.print_bare();
        let size = url_encoded_size(&text);
        Listing {
            text,
            excess: (size > limit).then_some((size, limit)),
        }
    }
}

fn comment(line: &str) -> String {
    let mut characters = line.trim().chars().map(|c| {
        if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            ' '
        } else {
            c
        }
    });
    let mut text: String = characters.by_ref().take(LONGEST_COMMENT).collect();
    text.extend(characters.next().map(|_| '…'));
    text
}
