//! The `plc` dialect: statically typed stack code. The manual's `plc-dialect.md` specifies it.

mod bytes;
mod files;
mod heap;
mod instruction;
mod layout;
mod lex;
mod parse;
mod print;
mod reading;
mod real_text;
pub(crate) mod slice;
mod step;
mod strings;
mod text;
mod types;
mod verify;

use cranelift_entity::{PrimaryMap, entity_impl};

pub(crate) use bytes::FIRST_ADDRESS;
pub(crate) use heap::{Heap, LENGTH as ARRAY_LENGTH, live_object};
pub use instruction::{Instruction, Plain, Switch, SwitchId, Variable};
pub(crate) use layout::FIRST_GLOBAL;
pub use parse::is_reserved;
pub(crate) use parse::parse;
pub(crate) use print::print;
pub(crate) use slice::Slice;
pub(crate) use step::{floor_divide, floor_modulo};
pub use types::{Record, RecordId, Type, TypeId, Types};
pub(crate) use verify::{Verified, verify};
#[cfg(feature = "native")]
pub(crate) use {
    heap::{OWNERS as ARRAY_OWNERS, UNOWNED, managed_cells},
    strings::Text,
};

use crate::listing::Listing;

/// The first line of a file, which names the version of its format.
pub const MARK: &str = "// plc target: plc 2";
/// Each version only adds to the one before it, so one parser reads them all.
pub(crate) const READABLE_MARKS: [&str; 2] = ["// plc target: plc 1", MARK];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoutineId(u32);
entity_impl!(RoutineId, "routine");

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub types: Types,
    pub globals: Vec<Declaration>,
    /// In the order of their code. The first is the entry.
    pub routines: PrimaryMap<RoutineId, Routine>,
    pub switches: PrimaryMap<SwitchId, Switch>,
    pub listing: Listing<Instruction>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub ty: TypeId,
    pub addressed: bool,
    /// Its bytes in the file; empty for generated code.
    pub span: std::ops::Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub name: String,
    /// The parameters, then the locals.
    pub variables: Vec<Declaration>,
    pub parameters: usize,
    pub results: Vec<TypeId>,
    /// Its first instruction. Its code runs to the next routine's.
    pub start: usize,
    pub span: std::ops::Range<usize>,
}
