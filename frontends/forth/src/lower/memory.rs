//! Memory, and what can stay out of it: slots, and the variables whose address goes only to `@` and `!`.

use plc_middle::{GlobalId, MEMORY_START, Mode, Op, Span};

use super::Lowerer;
use super::items::Item;
use crate::code::{Bank, SlotId, address};

/// What a target that cannot grow its memory sets aside for the heap, and for data space taken at run time.
const SPARE_BYTES: u64 = 256 << 10;

impl Lowerer<'_> {
    /// The end of the data space, as far as the compiler has followed it.
    fn static_end(&self) -> i64 {
        (self.program.data_end + address::SLACK + 15) & !15
    }

    pub(super) fn set_up_memory(&mut self) {
        if self.assumed.uses_memory {
            let spare = SPARE_BYTES
                * (u64::from(self.assumed.uses_heap) + u64::from(self.assumed.moves_here));
            let needs_slack = self.program.may_use_slack || spare > 0;
            let data_end = self.program.data_end;
            let (capacity, end) = match needs_slack {
                true => (self.static_end(), data_end + address::SLACK),
                false => (data_end, data_end),
            };
            self.ir.module.memory_capacity = (capacity - MEMORY_START) as u64 + spare;
            self.ir.module.memory_laid_out = self.program.pad_end..self.program.data_end;
            self.ir.at(Span::NONE).emit_op(Op::Reserve, (end,));
            for (address, text) in self.program.literals.iter() {
                self.store_text(*address, text);
            }
        }
    }

    /// A data space that grows at run time needs room below the heap.
    pub(super) fn heap_start(&mut self) {
        let expr = match (self.assumed.uses_heap, self.assumed.moves_here) {
            (false, _) => self.ir.value(1 << 30),
            (true, false) => self.ir.value(self.static_end()),
            (true, true) => {
                let end = self.static_end();
                let room = self.library.call(&mut self.ir, "data_room", (end,));
                self.ir.op(Op::Add(Mode::Exact), (end, room))
            }
        };
        self.push(Bank::Cells, Item::Tree { expr, turn: None });
    }

    pub(super) fn store_text(&mut self, address: i64, text: &[u8]) {
        const LONGEST: usize = 100;
        self.settle_waiting();
        for address in address..address + text.len() as i64 {
            self.note_escape(address);
        }
        if !self.assumed.uses_memory {
            return;
        }
        for (address, part) in (address..).step_by(LONGEST).zip(text.chunks(LONGEST)) {
            let characters: String = part.iter().copied().map(stand_in).collect();
            let call =
                self.library
                    .call(&mut self.ir, "store_text", (address, characters.as_str()));
            self.ir.emit(call);
        }
    }

    /// The address of the variable that holds a byte.
    fn variable_around(&self, address: i64) -> Option<i64> {
        self.program
            .variables
            .range(..=address)
            .next_back()
            .map(|(&start, _)| start)
            .filter(|start| address - start < 8)
    }

    /// A number that may be a variable's address is being computed with. That can reach the next variable too.
    pub(super) fn note_escape(&mut self, value: i64) {
        let mut next = self.variable_around(value);
        while let Some(variable) = next.filter(|&variable| self.found.in_memory.insert(variable)) {
            next = self.variable_around(variable + 8);
        }
    }

    pub(super) fn is_decimal(&self) -> bool {
        !self.assumed.changes_base && !self.assumed.in_memory.contains(&address::BASE)
    }

    /// Lowers the operation if it is on a variable that is a global, and says whether it was.
    pub(super) fn access_memory(&mut self, op: Op, operands: &[Item]) -> bool {
        let is_store = matches!(op, Op::StoreWord | Op::StoreReal);
        let is_float = matches!(op, Op::LoadReal | Op::StoreReal);
        let address = match (op, operands) {
            (
                Op::LoadWord | Op::LoadReal | Op::StoreWord | Op::StoreReal,
                &[Item::Constant(_, address), ..],
            ) => Some(address),
            _ => None,
        };
        let variable = address.filter(|address| {
            self.program.variables.contains_key(address)
                && !self.assumed.in_memory.contains(address)
        });
        let bank = if is_float { Bank::Floats } else { Bank::Cells };
        let Some(address) = variable else {
            let is_load = matches!(op, Op::LoadByte | Op::LoadWord | Op::LoadReal);
            self.found.uses_memory |= is_load
                || is_store
                || matches!(
                    op,
                    Op::StoreByte | Op::FillBytes | Op::MoveBytes | Op::Reserve
                );
            return false;
        };
        // The same bytes cannot be two globals.
        if self.assumed.read_variables.contains(&(address, !is_float))
            && !matches!(operands, [_, Item::Constant(_, 0)])
        {
            self.note_escape(address);
        }
        if !is_store {
            self.found.read_variables.insert((address, is_float));
            let global = self.variable_global(address, bank);
            self.load_global(global, bank);
            return true;
        }
        self.found.changes_base |=
            address == address::BASE && operands[1] != Item::Constant(Bank::Cells, 10);
        let read_as = [Bank::Cells, Bank::Floats].into_iter().find(|&bank| {
            self.assumed
                .read_variables
                .contains(&(address, bank == Bank::Floats))
        });
        match read_as.map(|read_as| (read_as, self.variable_global(address, read_as))) {
            Some((read_as, global)) if read_as == bank => self.store_global(global, operands[1]),
            // Zero has the same bytes in both.
            Some((read_as, global)) if matches!(operands[1], Item::Constant(_, 0)) => {
                self.store_global(global, Item::Constant(read_as, 0))
            }
            _ => self.discard(operands[1]),
        }
        true
    }

    fn variable_global(&mut self, address: i64, bank: Bank) -> GlobalId {
        *self
            .variables
            .entry((address, bank == Bank::Floats))
            .or_insert_with(|| {
                self.ir
                    .module
                    .global(&self.program.variables[&address], bank.ty())
            })
    }

    fn slot_global(&mut self, slot: SlotId) -> GlobalId {
        let declared = &self.program.slots[slot];
        *self.slots[slot]
            .get_or_insert_with(|| self.ir.module.global(&declared.name, declared.bank.ty()))
    }

    pub(super) fn get_slot(&mut self, slot: SlotId, bank: Bank) {
        self.found.read_slots.insert(slot.as_u32());
        let global = self.slot_global(slot);
        self.load_global(global, bank);
    }

    pub(super) fn set_slot(&mut self, slot: SlotId, bank: Bank) {
        let value = self.pop(bank);
        if !self.assumed.read_slots.contains(&slot.as_u32()) {
            return self.discard(value);
        }
        let global = self.slot_global(slot);
        self.store_global(global, value);
    }

    fn load_global(&mut self, global: GlobalId, bank: Bank) {
        let item = self.combine(Vec::new(), true, |this, _| this.ir.value(global));
        self.push(bank, item);
    }

    fn store_global(&mut self, global: GlobalId, value: Item) {
        self.statement(vec![value], |this, value| {
            let address = this.ir.global_address(global);
            this.ir.store(address, value[0])
        });
    }
}

/// A character that is the byte modulo 256, and that any target can have in a literal.
fn stand_in(byte: u8) -> char {
    const BRAILLE: u32 = 0x2800;
    let is_plain = (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte);
    char::from_u32(u32::from(byte) + if is_plain { 0 } else { BRAILLE }).unwrap_or_default()
}
