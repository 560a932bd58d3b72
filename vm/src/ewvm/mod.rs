//! The dialect of EWVM 1.4, the course's web machine, down to its accidents.

mod advice;
mod fold;
mod heap;
mod instruction;
mod lint;
mod operands;
mod page;
mod parse;
mod request;
mod step;
pub(crate) mod value;

use std::sync::Arc;

use cranelift_entity::PrimaryMap;

pub(crate) use heap::Heap;
pub use instruction::{Counted, Instruction, Plain, can_be_literal};
pub(crate) use instruction::{mnemonics, print};
pub(crate) use lint::lint;
pub use lint::{Finding, Flaw};
pub(crate) use page::PageWatch;
pub use page::{LARGEST_PAGE, LARGEST_REQUEST, PageReport, PageSize, Snapshots, url_encoded_size};
pub(crate) use parse::parse;
pub use parse::{LabelMention, label_mentions};
pub use request::Stretch;

use crate::listing::{Listing, TextId};

pub type Program = Listing<Instruction>;

/// The most UTF-16 units that a string keeps.
pub const STRING_UNITS: usize = 100;
/// EWVM's page stops a program at this step from its start or from a read.
pub const STEP_CAP: u64 = 10_000;
/// The largest integer such that it and all below it are exact.
pub const MAX_EXACT: i64 = (1 << 53) - 1;
/// The machine's cell for the stack's cell 0. Those below it are the first negative cells.
pub(crate) const ORIGIN: usize = 64;

/// Whether most lines start with an instruction, and some with one that no source language has.
pub fn looks_like_assembly(text: &str) -> bool {
    let first_word = |line: &str| {
        line.split("//")
            .next()?
            .split_whitespace()
            .find(|word| !word.ends_with(':'))
            .map(str::to_lowercase)
    };
    let words: Vec<_> = text.lines().filter_map(first_word).take(500).collect();
    let is_telling = |word: &String| {
        ["push", "store"]
            .iter()
            .any(|start| word.starts_with(start))
            || word == "start"
    };
    let is_known = |word: &&String| {
        word.parse::<Plain>().is_ok()
            || word.parse::<Counted>().is_ok()
            || is_telling(word)
            || ["jump", "jz", "err", "check"].contains(&word.as_str())
    };
    words.iter().any(is_telling) && words.iter().filter(is_known).count() * 3 > words.len() * 2
}

pub(crate) struct Loaded {
    pub(crate) program: Program,
    pub(crate) literals: PrimaryMap<TextId, Arc<[u16]>>,
    /// Whether the program can tell blocks by number, so that none is ever garbage.
    pub(crate) numbers_blocks: bool,
}

impl Loaded {
    /// Strings are bytes there, and are not cut.
    pub(crate) fn classic(program: Program) -> Self {
        let literals = program
            .texts
            .values()
            .map(|text| text.bytes().map(u16::from).collect())
            .collect();
        Self {
            program,
            literals,
            numbers_blocks: false,
        }
    }

    pub(crate) fn new(program: Program) -> Self {
        let literals = program
            .texts
            .values()
            .map(|text| text.encode_utf16().take(STRING_UNITS).collect())
            .collect();
        let numbers_blocks = program.code.iter().any(|instruction| {
            matches!(
                instruction,
                Instruction::Plain(Plain::PopSt) | Instruction::Counted(Counted::PushSt, _)
            )
        });
        Self {
            program,
            literals,
            numbers_blocks,
        }
    }
}
