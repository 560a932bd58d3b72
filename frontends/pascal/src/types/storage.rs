//! How Free Pascal lays values out in bytes, on a 64-bit machine. plc holds them otherwise, and needs
//! this only for `SizeOf` and for typed files.
//!
//! ```text
//! record a: char; b: real end         a . . . . . . . b b b b b b b b
//! packed record a: char; b: real end  a b b b b b b b b
//! ```

use std::collections::HashMap;

use plc_middle::recurse;

use super::{Base, Excess, Ordinal, RecordId, Shape, Ty, Types};
use crate::dialect::Dialect;

/// Which fields of a record, by their positions, lie over one another.
#[derive(Clone, Default)]
pub(crate) struct Arrangement {
    pub(crate) fixed: Vec<usize>,
    pub(crate) variant_part: Option<VariantPart>,
}

#[derive(Clone)]
pub(crate) struct VariantPart {
    /// It is the last of the fixed fields.
    pub(crate) tag: Option<usize>,
    pub(crate) variants: Vec<Variant>,
}

#[derive(Clone)]
pub(crate) struct Variant {
    /// The first and the last value of each.
    pub(crate) labels: Vec<(i64, i64)>,
    pub(crate) fields: Arrangement,
}

#[derive(Clone, Copy)]
struct Storage {
    size: u64,
    alignment: u64,
}

impl Storage {
    const POINTER: Self = Self::scalar(8);

    const fn scalar(size: u64) -> Self {
        Self {
            size,
            alignment: size,
        }
    }
}

/// Lays out the types of one program.
pub(crate) struct Packing<'a> {
    types: &'a Types,
    dialect: Dialect,
    /// Whether a plain `string` is a `string[255]`, as it must be in a file.
    has_short_strings: bool,
    /// With the offset of each field.
    records: HashMap<RecordId, (Storage, Vec<u64>)>,
}

impl<'a> Packing<'a> {
    pub(crate) fn new(types: &'a Types, dialect: Dialect, has_short_strings: bool) -> Self {
        Self {
            types,
            dialect,
            has_short_strings,
            records: HashMap::new(),
        }
    }

    pub(crate) fn size(&mut self, ty: Ty) -> u64 {
        self.storage(ty).size
    }

    pub(crate) fn offset(&mut self, record: RecordId, field: usize) -> u64 {
        self.record(record);
        self.records[&record].1[field]
    }

    /// The member of a set that its first bit stands for.
    pub(crate) fn first_member(&self, members: Ordinal) -> i64 {
        if self.dialect.is_borland() {
            members.low / 8 * 8
        } else {
            0
        }
    }

    fn storage(&mut self, ty: Ty) -> Storage {
        let bytes = |size| Storage { size, alignment: 1 };
        match self.types[ty] {
            Shape::Ordinal(range) => Storage::scalar(self.ordinal_size(range)),
            Shape::Real("single") => Storage::scalar(4),
            Shape::Real("extended") => Storage {
                size: 10,
                alignment: 16,
            },
            Shape::String {
                capacity: Some(capacity),
            } => bytes(u64::from(capacity) + 1),
            Shape::String { .. } if self.has_short_strings => bytes(256),
            Shape::Array { element, .. } => {
                let element = recurse(|| self.storage(element));
                let count = self.types.bounds(ty).map_or(0, Ordinal::count);
                Storage {
                    size: element.size.saturating_mul(count),
                    ..element
                }
            }
            Shape::Set(element) => {
                let size = self
                    .types
                    .ordinal(element)
                    .map_or(4, |members| self.set_size(members));
                Storage {
                    size,
                    alignment: size.next_power_of_two().min(8),
                }
            }
            Shape::Record(record) => self.record(record),
            _ => Storage::POINTER,
        }
    }

    fn ordinal_size(&self, range: Ordinal) -> u64 {
        let fits = |bits: u32| {
            let half = 1i64 << (bits - 1);
            if range.low < 0 {
                -half <= range.low && range.high < half
            } else {
                range.high < 2 * half
            }
        };
        let least = [1, 2, 4]
            .into_iter()
            .find(|&size| fits(8 * size as u32))
            .unwrap_or(8);
        match range.base {
            Base::Integer if range.excess == Excess::Kept && least == 4 => {
                self.dialect.integer_bytes()
            }
            Base::Enumeration(_) if !self.dialect.is_borland() => least.max(4),
            _ => least,
        }
    }

    fn set_size(&self, members: Ordinal) -> u64 {
        let used = (members.high - self.first_member(members)) as u64 / 8 + 1;
        match used {
            3 => 4,
            _ if self.dialect.is_borland() => used,
            ..=4 => 4,
            _ => 32,
        }
    }

    fn record(&mut self, id: RecordId) -> Storage {
        if let Some(&(storage, _)) = self.records.get(&id) {
            return storage;
        }
        let record = &self.types.records[id];
        let mut offsets = vec![0; record.fields.len()];
        let storage = self.arrange(id, &record.arrangement, &mut offsets);
        self.records.insert(id, (storage, offsets));
        storage
    }

    /// Gives the fields their offsets from the start of the arrangement.
    fn arrange(&mut self, id: RecordId, fields: &Arrangement, offsets: &mut [u64]) -> Storage {
        let record = &self.types.records[id];
        let mut whole = Storage {
            size: 0,
            alignment: 1,
        };
        let mut append = |part: Storage| {
            let alignment = if record.is_packed { 1 } else { part.alignment };
            let offset = whole.size.next_multiple_of(alignment);
            whole.size = offset + part.size;
            whole.alignment = whole.alignment.max(alignment);
            offset
        };
        for &field in &fields.fixed {
            offsets[field] = append(recurse(|| self.storage(record.fields[field].ty)));
        }
        if let Some(part) = &fields.variant_part {
            let mut union = Storage {
                size: 0,
                alignment: 1,
            };
            for variant in &part.variants {
                let own = recurse(|| self.arrange(id, &variant.fields, offsets));
                union.size = union.size.max(own.size);
                union.alignment = union.alignment.max(own.alignment);
            }
            let start = append(union);
            for variant in &part.variants {
                variant.fields.shift(start, offsets);
            }
        }
        whole.size = whole.size.next_multiple_of(whole.alignment);
        whole
    }
}

impl Arrangement {
    fn variants(&self) -> impl Iterator<Item = &Variant> {
        self.variant_part.iter().flat_map(|part| &part.variants)
    }

    fn shift(&self, by: u64, offsets: &mut [u64]) {
        for &field in &self.fixed {
            offsets[field] += by;
        }
        for variant in self.variants() {
            recurse(|| variant.fields.shift(by, offsets));
        }
    }

    fn has_untagged_variants(&self) -> bool {
        self.variant_part
            .as_ref()
            .is_some_and(|part| part.tag.is_none())
            || self
                .variants()
                .any(|variant| recurse(|| variant.fields.has_untagged_variants()))
    }
}

impl Types {
    /// What keeps values of this type out of a file, as a plural.
    pub(crate) fn unfit_for_files(&self, ty: Ty, seen: &mut Vec<RecordId>) -> Option<&'static str> {
        match self[ty] {
            Shape::Text | Shape::File(_) => Some("files"),
            Shape::Dynamic(_) => Some("dynamic arrays"),
            Shape::Routine(_) => Some("routines"),
            Shape::Class(_) => Some("exceptions"),
            Shape::Array { element, .. } => self.unfit_for_files(element, seen),
            Shape::Record(id) if !seen.contains(&id) => {
                seen.push(id);
                let record = &self.records[id];
                if record.arrangement.has_untagged_variants() {
                    return Some("variants that have no tag");
                }
                record
                    .fields
                    .values()
                    .find_map(|field| self.unfit_for_files(field.ty, seen))
            }
            _ => None,
        }
    }
}
