//! The operations on typed strings, as far as they need no memory.
//!
//! A string is the number of an entry in a table, which counts its owners. It is changed in place only while
//! it has one, so `s := s + c` is a store and an increment. The table moves as it grows, and its address is
//! loaded anew at each use.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::super::Lowering;
use super::super::cells::Cached;
use super::super::memory::{Address, Area, Content};
use super::super::ranges::Range;
use super::Typed;
use crate::register::native::runtime;
use crate::register::op::Op;
use crate::typed::Text;

/// Every code below this one is a character's.
const FIRST_SURROGATE: i64 = 0xD800;
/// No memory could hold a longer string.
const LONGEST: i64 = 1 << 56;

impl Lowering<'_, Typed<'_>> {
    pub(super) fn on_strings(&mut self, op: Op) {
        match op {
            Op::Retain { src } => {
                let string = self.bits(src);
                self.retain_string(string);
            }
            Op::StoreString(on) => {
                let old = self.bits(on.dst);
                self.release_string(old);
                self.copy(self.register(on.src), self.register(on.dst));
            }
            Op::StrLen {
                release,
                dst,
                string,
            }
            | Op::CharAt {
                release,
                dst,
                string,
                ..
            } => {
                let string = self.bits(string);
                let text = self.text(string);
                let result = if let Op::CharAt { index, first, .. } = op {
                    let index = self.bits(index);
                    let failure = self.failure();
                    let address = self.character(text, index, first.into(), failure);
                    let code = self.load_unsigned(I32, address);
                    Cached::bits(code).within(Range::new(0, char::MAX as i64))
                } else {
                    let length = self.load_word(text, Text::LENGTH);
                    Cached::bits(length).within(Range::new(0, LONGEST))
                };
                if release {
                    self.release_string(string);
                }
                self.put(self.register(dst), result);
            }
            Op::AppendChar { address, character } => {
                let variable = self.bits(address);
                let code = self.bits(character);
                self.append(variable, code);
            }
            _ => unreachable!("{op:?} is not on strings"),
        }
    }

    fn append(&mut self, variable: Value, code: Value) {
        let in_place = |this: &mut Self, rare| {
            let text = this.own_text(variable, code, rare);
            let length = this.load_word(text, Text::LENGTH);
            let capacity = this.load_word(text, Text::CAPACITY);
            let has_room = this
                .cursor
                .ins()
                .icmp(IntCC::UnsignedLessThan, length, capacity);
            this.require(has_room, rare);
            let end = this.character_at(text, length);
            this.add_to(text, Text::LENGTH, 1);
            this.store_narrow(I32, end, code);
            None
        };
        self.either(in_place, |this| {
            let is_done = this.call_helper(runtime::append_character, &[variable, code]);
            this.fault_unless(is_done);
            None
        });
    }

    /// The entry of the string in a variable, if `code` may be put into it where it is.
    pub(super) fn own_text(&mut self, variable: Value, code: Value, otherwise: Block) -> Address {
        let variable = self.typed_address(variable, 0).holding(Content::HANDLES);
        let string = self.load_word(variable, 0);
        let text = self.text(string);
        let owners = self.load_word(text.holding(Content::OWNERS), Text::OWNERS);
        for (value, low, high) in [(owners, 1, 1), (code, 0, FIRST_SURROGATE - 1)] {
            let is_usual = self.is_within(value, Range::new(low, high));
            self.require(is_usual, otherwise);
        }
        text
    }

    /// Where a character lies.
    pub(super) fn character(
        &mut self,
        text: Address,
        index: Value,
        first: i64,
        outside: Block,
    ) -> Address {
        let position = self.cursor.ins().iadd_imm_s(index, first.wrapping_neg());
        let length = self.load_word(text, Text::LENGTH);
        self.require_index(position, length, outside);
        self.character_at(text, position)
    }

    fn character_at(&mut self, text: Address, position: Value) -> Address {
        let start = self.load_word(text, Text::START);
        let address = self.element_address(start, position, size_of::<char>() as i64);
        Area::Characters(text.value).at(address)
    }

    pub(super) fn retain_string(&mut self, string: Value) {
        let text = self.text(string);
        self.add_to(text.holding(Content::OWNERS), Text::OWNERS, 1);
    }

    pub(super) fn release_string(&mut self, string: Value) {
        let text = self.text(string);
        let owners = self.load_word(text.holding(Content::OWNERS), Text::OWNERS);
        let is_shared = self.cursor.ins().icmp_imm_s(IntCC::NotEqual, owners, 1);
        let shared = |this: &mut Self, rare| {
            this.require(is_shared, rare);
            this.add_to(text.holding(Content::OWNERS), Text::OWNERS, -1);
            None
        };
        self.either(shared, |this| {
            this.call_helper(runtime::release_string, &[string]);
            None
        });
    }

    /// Where a string's entry lies.
    fn text(&mut self, string: Value) -> Address {
        let table = self.load_field(self.task.shared.addresses.strings);
        Area::Strings.at(self.element_address(table, string, size_of::<Text>() as i64))
    }
}
