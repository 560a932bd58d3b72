//! The layout of byte memory on EWVM, which has only cells.
//!
//! The *near* part, which the program has laid out, is an array on the stack. All the rest is *far*:
//! it is valid, but most programs never touch it, and EWVM's page would show it at every step. So it
//! is kept in pages, each allocated when it is first used. `library/bytes.ir` does that.

use std::ops::Range;

use plc_middle::{
    Body, Builder, Expr, ExprId, GlobalId, Held, Kind, Library, MEMORY_START, Mode, Module, Op,
    Relation, TypeId,
};

use super::Inventory;
use crate::snippet::steps::*;
use crate::snippet::{Check, Step, snippet};

const WORD: i64 = 8;
/// Small pages waste little; large ones keep the table short where there is a heap.
const SMALL_PAGE: i64 = 128;
const LARGE_PAGE: i64 = 1024;
const MOST_SMALL_PAGES: i64 = 256;

pub(super) struct ByteMemory {
    near: Range<i64>,
    /// The end of what can ever be valid.
    pub(super) end: i64,
    /// If only whole words are used, the near part as one cell for each.
    words: Option<GlobalId>,
    unchecked: bool,
}

impl ByteMemory {
    pub(super) fn lay_out(module: &mut Module, inventory: &Inventory, unchecked: bool) -> Self {
        let laid_out = &module.memory_laid_out;
        let mut first = laid_out.start.max(MEMORY_START) / WORD;
        let mut last = ((laid_out.end - 1) / WORD).max(first);
        let mut words = None;
        if inventory.uses_only_words() {
            first = MEMORY_START / WORD;
            last = last.max(inventory.erased_end / WORD - 1);
            let cells = module
                .types
                .array(first, (last - first + 1) as u64, TypeId::INT);
            words = Some(module.global("words", cells));
        } else if module.memory_capacity > 0 {
            let pairs = module
                .types
                .array(2 * first, 2 * (last - first + 1) as u64, TypeId::INT);
            let global = module.global("memory", pairs);
            module.linked_globals.insert("memory".to_owned(), global);
        }
        Self {
            near: first * WORD..(last + 1) * WORD,
            end: MEMORY_START + module.memory_capacity as i64,
            words,
            unchecked,
        }
    }

    /// The library's constants for this layout, as IR text.
    pub(super) fn constants(&self) -> String {
        let is_small = self.end / SMALL_PAGE <= MOST_SMALL_PAGES;
        let page = if is_small { SMALL_PAGE } else { LARGE_PAGE };
        let constants = [
            ("NEAR_START", self.near.start),
            ("NEAR_END", self.near.end),
            ("MEMORY_CAPACITY", self.end),
            ("PAGE_BYTES", page),
            ("PAGE_COUNT", self.end / page + 1),
        ];
        constants
            .map(|(name, value)| format!("const {name} = {value}\n"))
            .concat()
    }

    pub(super) fn lower(
        &self,
        builder: &mut Builder<'_>,
        library: &Library<'_>,
        id: ExprId,
    ) -> Option<ExprId> {
        let Kind::Op(op) = builder.body[id].kind else {
            return None;
        };
        let operands = builder.body[id].operands.clone();
        let routine = match (op, self.words) {
            (Op::MemoryEnd, _) => return Some(builder.value(self.end)),
            (Op::Reserve, Some(_)) => {
                let end = library.link_global(builder.module, "memory_end");
                let address = builder.global_address(end);
                return Some(builder.store(address, operands[0]));
            }
            (Op::FillBytes, Some(words)) => {
                let cells = erased(&builder.body, &builder.body[id])?;
                let first = self.near_cell(builder, words, operands[0]);
                let first = builder.cast(first, TypeId::INT);
                return Some(library.call(
                    builder,
                    "clear_cells",
                    (first, cells.end - cells.start),
                ));
            }
            (Op::LoadWord, Some(words)) => {
                return Some(self.load_word(builder, library, words, operands[0]));
            }
            (Op::StoreWord, Some(words)) => {
                return Some(self.store_word(builder, library, words, [operands[0], operands[1]]));
            }
            (Op::Reserve, _) => "reserve",
            (Op::LoadByte, _) => "load_byte",
            (Op::StoreByte, _) => "store_byte",
            (Op::LoadWord, _) => "load_word",
            (Op::StoreWord, _) => "store_word",
            (Op::LoadReal, _) => "load_real",
            (Op::StoreReal, _) => "store_real",
            (Op::FillBytes, _) => "fill_bytes",
            (Op::MoveBytes, _) => "move_bytes",
            _ => return None,
        };
        Some(library.call(builder, routine, operands.into_vec()))
    }

    fn load_word(
        &self,
        builder: &mut Builder<'_>,
        library: &Library<'_>,
        words: GlobalId,
        address: ExprId,
    ) -> ExprId {
        builder.bind([address], |builder, [address]| {
            let cell = self.near_cell(builder, words, address);
            let near = builder.load(cell);
            self.near_or(builder, address, near, |builder| {
                let cell = library.call(builder, "far_word", (address,));
                snippet(builder, [load(0)], (cell,), TypeId::INT)
            })
        })
    }

    /// A bad address is found only once the value has been evaluated.
    fn store_word(
        &self,
        builder: &mut Builder<'_>,
        library: &Library<'_>,
        words: GlobalId,
        operands: [ExprId; 2],
    ) -> ExprId {
        builder.bind(operands, |builder, [address, value]| {
            let cell = self.near_cell(builder, words, address);
            let near = builder.store(cell, value);
            self.near_or(builder, address, near, |builder| {
                let cell = library.call(builder, "far_word", (address,));
                snippet(builder, [store(0)], (cell, value), TypeId::UNIT)
            })
        })
    }

    /// An address below the near part is not valid at all, which the near access finds out.
    fn near_or(
        &self,
        builder: &mut Builder<'_>,
        address: Held,
        near: ExprId,
        far: impl FnOnce(&mut Builder<'_>) -> ExprId,
    ) -> ExprId {
        let is_near = builder.folded(Op::Compare(Relation::Less), (address, self.near.end));
        if builder.body.ordinal(is_near) == Some(1) || self.near.end >= self.end {
            return near;
        }
        let far = far(builder);
        builder.conditional(is_near, near, far)
    }

    fn near_cell(
        &self,
        builder: &mut Builder<'_>,
        words: GlobalId,
        address: impl plc_middle::Operand,
    ) -> ExprId {
        let address = builder.value(address);
        let index = match builder.body.ordinal(address) {
            Some(known) if known % WORD == 0 && self.near.contains(&known) => {
                builder.value(known / WORD)
            }
            _ if self.unchecked => builder.op(Op::SmallDiv(Mode::Exact), (address, WORD)),
            _ => {
                let check = Check::Word {
                    first: self.near.start / WORD,
                    last: self.near.end / WORD - 1,
                };
                snippet(
                    builder,
                    [Int(WORD), FDIV, Step::Check(check)],
                    (address,),
                    TypeId::INT,
                )
            }
        };
        let cells = builder.global_address(words);
        builder.index(cells, index, false)
    }
}

/// The cells of a `FillBytes` that is known to zero whole words.
pub(super) fn erased(body: &Body, fill: &Expr) -> Option<Range<i64>> {
    let start = body.ordinal(fill.operands[0])?;
    let count = body.ordinal(fill.operands[1])?;
    let byte = body.ordinal(fill.operands[2])?;
    let is_whole = start % WORD == 0 && count % WORD == 0;
    let is_erasure = start >= MEMORY_START && count > 0 && byte == 0;
    (is_whole && is_erasure).then_some(start / WORD..start.checked_add(count)? / WORD)
}
