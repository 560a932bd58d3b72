//! The dialect's types, interned so that equal ones have equal ids.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

impl TypeId {
    pub const INT: Self = Self(0);
    pub const REAL: Self = Self(1);
    pub(crate) const STR: Self = Self(2);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordId(u32);
entity_impl!(RecordId, "record");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Real,
    Str,
    Array(u64, TypeId),
    Record(RecordId),
    Dynamic(TypeId),
    Pointer(TypeId),
    Routine(Vec<TypeId>, Vec<TypeId>),
    Address(TypeId),
    Slice(TypeId),
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub name: String,
    pub fields: Vec<TypeId>,
    pub span: std::ops::Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Types {
    table: IndexSet<Type>,
    pub records: PrimaryMap<RecordId, Record>,
}

impl Default for Types {
    fn default() -> Self {
        Self {
            table: [Type::Int, Type::Real, Type::Str].into(),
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

    pub(super) fn ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.table.len()).map(TypeId::new)
    }

    pub(crate) fn is_aggregate(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Array(..) | Type::Record(_))
    }

    pub(crate) fn is_address(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Address(_))
    }

    /// An address or a slice, which must not outlive what it leads into.
    pub(crate) fn is_borrowed(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Address(_) | Type::Slice(_))
    }

    /// What an address, pointer or array leads to; any other type is its own.
    pub(crate) fn inner(&self, id: TypeId) -> TypeId {
        match self[id] {
            Type::Array(_, inner)
            | Type::Dynamic(inner)
            | Type::Pointer(inner)
            | Type::Address(inner)
            | Type::Slice(inner) => inner,
            _ => id,
        }
    }

    pub(super) fn show(&self, id: TypeId) -> String {
        match &self[id] {
            Type::Int => "int".to_owned(),
            Type::Real => "real".to_owned(),
            Type::Str => "str".to_owned(),
            Type::Array(length, element) => format!("[{length}]{}", self.show(*element)),
            Type::Record(record) => self.records[*record].name.clone(),
            Type::Dynamic(element) => format!("[]{}", self.show(*element)),
            Type::Pointer(target) => format!("^{}", self.show(*target)),
            Type::Routine(parameters, results) => {
                format!("fn({})({})", self.list(parameters), self.list(results))
            }
            Type::Slice(element) => format!("&[..]{}", self.show(*element)),
            Type::Address(target) => format!("&{}", self.show(*target)),
        }
    }

    pub(super) fn list(&self, ids: &[TypeId]) -> String {
        ids.iter()
            .map(|&id| self.show(id))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
