//! The IR's types, interned so that equal ones have equal ids.

use std::sync::OnceLock;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::look::Form;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

impl TypeId {
    pub const UNIT: Self = Self(0);
    pub const INT: Self = Self(1);
    pub const REAL: Self = Self(2);
    pub const BOOL: Self = Self(3);
    pub const CHAR: Self = Self(4);
    pub const STRING: Self = Self(5);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RecordId(u32);
entity_impl!(RecordId, "record");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The type of a statement.
    Unit,
    Int,
    Real,
    Bool,
    Char,
    String,
    Array {
        first: i64,
        length: u64,
        element: TypeId,
    },
    Record(RecordId),
    /// Shared by its copies, and indexed from 0.
    Dynamic(TypeId),
    /// Any number of elements, indexed from 0. Only a reference leads to one, and that reference, a
    /// *slice*, knows the number too. So one function serves arrays of every length, and their parts.
    Slice(TypeId),
    /// Nil, or from [`crate::Op::New`].
    Pointer(TypeId),
    /// The address of a variable or of a part of one. Only parameters and locals can hold one.
    Ref(TypeId),
    Function(Signature),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Vec<TypeId>,
    pub results: Vec<TypeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub name: String,
    pub fields: Vec<TypeId>,
    /// These two are for a debugger, and empty if the source has none.
    pub field_names: Vec<String>,
    pub field_forms: Vec<Form>,
    /// Where each field starts, and where the last ends. Kept, since records that hold one another twice
    /// would otherwise take exponential time to measure.
    offsets: OnceLock<Vec<u64>>,
}

impl Record {
    pub fn new(name: &str, fields: Vec<TypeId>) -> Self {
        Self {
            name: name.to_owned(),
            fields,
            field_names: Vec::new(),
            field_forms: Vec::new(),
            offsets: OnceLock::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Types {
    table: IndexSet<Type, FxBuildHasher>,
    pub records: PrimaryMap<RecordId, Record>,
}

impl Default for Types {
    fn default() -> Self {
        Self {
            table: [
                Type::Unit,
                Type::Int,
                Type::Real,
                Type::Bool,
                Type::Char,
                Type::String,
            ]
            .into_iter()
            .collect(),
            records: PrimaryMap::new(),
        }
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.table[id.index()]
    }
}

impl Types {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        TypeId::new(self.table.insert_full(ty).0)
    }

    pub fn reference(&mut self, target: TypeId) -> TypeId {
        self.intern(Type::Ref(target))
    }

    pub fn array(&mut self, first: i64, length: u64, element: TypeId) -> TypeId {
        self.intern(Type::Array {
            first,
            length,
            element,
        })
    }

    pub fn slice(&mut self, element: TypeId) -> TypeId {
        let elements = self.intern(Type::Slice(element));
        self.reference(elements)
    }

    pub fn is_slice(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Ref(target) if matches!(self[target], Type::Slice(_)))
    }

    pub fn all(&self) -> impl Iterator<Item = &Type> {
        self.table.iter()
    }

    /// Changes the type of every function in place. Two that differ must still differ afterwards.
    pub fn change_signatures(&mut self, change: impl Fn(&mut Signature)) {
        let count = self.table.len();
        for mut ty in std::mem::take(&mut self.table) {
            if let Type::Function(signature) = &mut ty {
                change(signature);
            }
            self.table.insert(ty);
        }
        assert_eq!(self.table.len(), count, "two types have become one");
    }

    pub fn is_aggregate(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Array { .. } | Type::Record(_))
    }

    pub fn is_ref(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Ref(_))
    }

    /// What a reference, pointer or array leads to; any other type is its own.
    pub fn inner(&self, id: TypeId) -> TypeId {
        match self[id] {
            Type::Array { element: inner, .. }
            | Type::Dynamic(inner)
            | Type::Slice(inner)
            | Type::Pointer(inner)
            | Type::Ref(inner) => inner,
            _ => id,
        }
    }

    /// How many scalars a value of this type holds, counting one for an empty array or record.
    pub fn cells(&self, id: TypeId) -> u64 {
        crate::recurse(|| match self[id] {
            Type::Array {
                length, element, ..
            } => length.saturating_mul(self.cells(element)),
            Type::Record(_) => self.offset(id, self.fields(id).len()),
            _ => 1,
        })
        .max(1)
    }

    /// The cells of a record that come before one of its fields.
    pub fn offset(&self, record: TypeId, field: usize) -> u64 {
        let Type::Record(id) = self[record] else {
            return 0;
        };
        let measure = || {
            let ends = self.records[id].fields.iter().scan(0u64, |end, &field| {
                *end = end.saturating_add(self.cells(field));
                Some(*end)
            });
            std::iter::once(0).chain(ends).collect()
        };
        self.records[id].offsets.get_or_init(measure)[field]
    }

    /// A record's fields; none for any other type.
    pub fn fields(&self, id: TypeId) -> &[TypeId] {
        if let Type::Record(record) = self[id] {
            &self.records[record].fields
        } else {
            &[]
        }
    }
}
