//! Every load and store of native code.
//!
//! Native code checks no address: the verifier, or a guard before the access, has shown that it is
//! sound. So an address is made together with the [`Area`] that it is meant to lie in, and the
//! checking build puts a call before each access, which aborts if it lies anywhere else.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Inst, InstBuilder, MemFlagsData, Type, Value};

use super::{Dialect, Lowering};
use crate::ewvm::ORIGIN;
use crate::register::CHECKED;
use crate::register::native::audit;

#[derive(Clone, Copy)]
pub(super) struct Address {
    pub(super) value: Value,
    pub(super) area: Area,
    pub(super) content: Content,
}

/// A set of the kinds of thing that memory holds. A place never changes its kind while anything can reach
/// it, so two accesses whose sets do not meet are to different places.
#[derive(Clone, Copy)]
pub(super) struct Content(u8);

impl Content {
    pub(super) const KINDS: usize = 8;
    pub(super) const NOTHING: Self = Self(0);
    /// With pointers and routines.
    pub(super) const INTEGERS: Self = Self(1);
    pub(super) const REALS: Self = Self(2);
    /// The cells that hold strings and dynamic arrays, and the lengths of those arrays.
    pub(super) const HANDLES: Self = Self(4);
    /// The headers of objects.
    pub(super) const GENERATIONS: Self = Self(8);
    pub(super) const OWNERS: Self = Self(16);
    /// Where strings lie and how long they are, and the machine's own fields.
    const EXTENTS: Self = Self(32);
    const CHARACTERS: Self = Self(64);
    const BYTES: Self = Self(128);
    pub(super) const ALL: Self = Self(u8::MAX);

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn kinds(self) -> impl Iterator<Item = usize> {
        (0..Self::KINDS).filter(move |kind| self.0 >> kind & 1 == 1)
    }
}

impl std::ops::BitOr for Content {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Address {
    pub(super) fn holding(self, content: Content) -> Self {
        Self { content, ..self }
    }
}

#[derive(Clone, Copy)]
#[cfg_attr(test, derive(strum::IntoStaticStr, strum::VariantNames))]
pub(super) enum Area {
    /// A register of the function's own frame.
    Frame,
    /// A global that the code names.
    Globals,
    /// Where a computed address may lead: the open frames, the globals or the typed heap.
    Cells,
    /// The block, or the stack, that this address of EWVM's leads into.
    Tagged(Value),
    /// Byte memory.
    Bytes,
    /// The entry of a live string.
    Strings,
    /// The characters of the string whose entry lies at this address.
    Characters(Value),
    /// A field of the machine or of the runner.
    Machine,
}

impl Area {
    pub(super) fn at(self, value: Value) -> Address {
        let content = match self {
            Self::Frame | Self::Globals | Self::Cells | Self::Tagged(_) => Content::ALL,
            // So that no load of a byte leaves a loop without the load of its bound.
            Self::Bytes => Content::BYTES | Content::EXTENTS,
            Self::Strings | Self::Machine => Content::EXTENTS,
            Self::Characters(_) => Content::CHARACTERS,
        };
        Address {
            value,
            area: self,
            content,
        }
    }

    fn flags(self, ty: Type) -> MemFlagsData {
        if matches!(self, Self::Bytes) || ty.is_vector() {
            MemFlagsData::new().with_notrap()
        } else {
            MemFlagsData::trusted()
        }
    }
}

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn load(&mut self, ty: Type, address: Address, offset: i32) -> Value {
        #[cfg(test)]
        let address = tests::planted(self, address);
        let loaded = self
            .cursor
            .ins()
            .load(ty, address.area.flags(ty), address.value, offset);
        self.note_load(loaded, address)
    }

    fn note_load(&mut self, loaded: Value, address: Address) -> Value {
        let load = self.cursor.func.dfg.value_def(loaded).unwrap_inst();
        self.notes.accesses.insert(load, address);
        loaded
    }

    pub(super) fn load_word(&mut self, address: Address, offset: i32) -> Value {
        self.load(I64, address, offset)
    }

    /// Loads a narrower integer as a word.
    pub(super) fn load_unsigned(&mut self, ty: Type, address: Address) -> Value {
        let narrow = self.load(ty, address, 0);
        self.cursor.ins().uextend(I64, narrow)
    }

    /// A flag that another thread sets, which must be read anew each time.
    pub(super) fn load_flag(&mut self, address: Address) -> Value {
        let flag = self
            .cursor
            .ins()
            .atomic_load(I8, address.area.flags(I8), address.value);
        self.note_load(flag, address)
    }

    pub(super) fn store(&mut self, address: Address, offset: i32, value: Value) {
        #[cfg(test)]
        let address = tests::planted(self, address);
        let flags = address.area.flags(self.cursor.func.dfg.value_type(value));
        let store = self.cursor.ins().store(flags, value, address.value, offset);
        self.notes.accesses.insert(store, address);
    }

    /// Stores the low part of a word.
    pub(super) fn store_narrow(&mut self, ty: Type, address: Address, value: Value) {
        let narrow = self.cursor.ins().ireduce(ty, value);
        self.store(address, 0, narrow);
    }

    pub(super) fn add_to(&mut self, address: Address, offset: i32, change: i64) {
        let old = self.load_word(address, offset);
        let new = self.cursor.ins().iadd_imm_s(old, change);
        self.store(address, offset, new);
    }

    /// One of the run's fixed [`Addresses`](crate::register::native::runtime::Addresses).
    pub(super) fn field(&mut self, address: usize) -> Address {
        Area::Machine.at(self.int(address as i64))
    }

    pub(super) fn load_field(&mut self, address: usize) -> Value {
        let field = self.field(address);
        self.load_word(field, 0)
    }

    /// This comes last, so that the checking build has the same loops as any other, and checks what they do.
    pub(super) fn add_audits(&mut self) {
        if !CHECKED {
            return;
        }
        let mut accesses: Vec<_> = self.notes.accesses.drain().collect();
        accesses.retain(|&(inst, _)| self.cursor.func.layout.inst_block(inst).is_some());
        accesses.sort_by_key(|&(inst, _)| inst);
        for (inst, address) in accesses {
            self.audit_lanes(inst, address.area);
        }
    }

    fn audit_lanes(&mut self, access: Inst, area: Area) {
        let graph = &self.cursor.func.dfg;
        let ty = graph.ctrl_typevar(access);
        let base = *graph
            .inst_args(access)
            .last()
            .expect("an access has an address");
        let offset = graph.insts[access].load_store_offset().unwrap_or(0);
        self.cursor.goto_inst(access);
        for lane in 0..ty.lane_count() {
            let distance = i64::from(offset) + i64::from(lane * ty.lane_type().bytes());
            let accessed = self.cursor.ins().iadd_imm_s(base, distance);
            self.audit(accessed, area, ty);
        }
    }

    fn audit(&mut self, accessed: Value, area: Area, ty: Type) {
        match area {
            Area::Frame => {
                let fp = self.fp();
                let lowest = if D::HAS_PRIVATE_FRAMES {
                    0
                } else {
                    -(ORIGIN as i64)
                };
                let first = self.cursor.ins().iadd_imm_s(fp, lowest);
                let end = self.frame_end();
                self.call_helper(audit::stack_cell, &[accessed, first, end])
            }
            Area::Globals => {
                let globals = self.dialect.global_cells();
                let first = self.int(globals.start as i64);
                let end = self.int(globals.end as i64);
                self.call_helper(audit::stack_cell, &[accessed, first, end])
            }
            Area::Cells => {
                let end = self.frame_end();
                self.call_helper(audit::computed_cell, &[accessed, end])
            }
            Area::Tagged(tagged) => self.call_helper(audit::tagged_cell, &[accessed, tagged]),
            Area::Bytes => {
                let width = self.int(ty.bytes().into());
                self.call_helper(audit::bytes, &[accessed, width])
            }
            Area::Strings => self.call_helper(audit::string_entry, &[accessed]),
            Area::Characters(entry) => self.call_helper(audit::character, &[accessed, entry]),
            Area::Machine => self.call_helper(audit::field, &[accessed]),
        };
    }

    /// One past the last cell of the function's frame.
    fn frame_end(&mut self) -> Value {
        let size = D::frame_size(self);
        let fp = self.fp();
        self.cursor.ins().iadd_imm_s(fp, size)
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use strum::VariantNames;

    use super::*;

    /// Names the area in which every access is to be wrong.
    const PLANTED: &str = "PLC_PLANTED_AREA";

    pub(super) fn planted(lowering: &mut Lowering<'_, impl Dialect>, address: Address) -> Address {
        static AREA: std::sync::LazyLock<Option<String>> =
            std::sync::LazyLock::new(|| std::env::var(PLANTED).ok());
        if AREA.as_deref() != Some(address.area.into()) {
            return address;
        }
        // Within the reserved cells, so that only a check can notice.
        let value = lowering.cursor.ins().iadd_imm_s(address.value, 1 << 16);
        Address { value, ..address }
    }

    #[test]
    fn a_wrong_address_in_any_area_aborts_the_test_of_the_engines() {
        for area in Area::VARIANTS {
            let output = Command::new(std::env::current_exe().unwrap())
                .args(["the_engines_agree", "--nocapture"])
                .env(PLANTED, area)
                .env("PLC_AGREEMENT_PROGRAMS", "20")
                .output()
                .unwrap();
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(message.contains("native code strayed"), "{area}: {message}");
            assert!(!output.status.success(), "{area}");
        }
    }
}
