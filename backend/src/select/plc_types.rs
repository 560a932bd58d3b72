//! The IR's types in the `plc` dialect, where booleans and characters are integers.

use cranelift_entity::SecondaryMap;
use plc_middle::{Names, RecordId, Type, TypeId, Types};
use plc_vm::typed;

pub(super) struct TypeMap<'m> {
    source: &'m Types,
    pub(super) target: typed::Types,
    numbers: SecondaryMap<RecordId, Option<typed::RecordId>>,
    known: SecondaryMap<TypeId, Option<typed::TypeId>>,
}

impl<'m> TypeMap<'m> {
    pub(super) fn new(source: &'m Types) -> Self {
        let mut map = Self {
            source,
            target: typed::Types::default(),
            numbers: SecondaryMap::new(),
            known: SecondaryMap::new(),
        };
        let mut names = Names::new(true, typed::is_reserved);
        for record in source.records.keys() {
            map.number(record);
        }
        for (id, record) in &source.records {
            let number = map.number(id);
            let fields = map.list(&record.fields);
            map.target.records[number] = typed::Record {
                name: names.unique(&record.name, "rec"),
                fields,
                span: 0..0,
            };
        }
        map
    }

    /// The dialect wants a record after those that it holds.
    fn number(&mut self, record: RecordId) -> typed::RecordId {
        if let Some(number) = self.numbers[record] {
            return number;
        }
        for mut field in self.source.records[record].fields.iter().copied() {
            while let Type::Array { element, .. } = self.source[field] {
                field = element;
            }
            if let Type::Record(inner) = self.source[field] {
                plc_middle::recurse(|| self.number(inner));
            }
        }
        *self.numbers[record].insert(self.target.records.push(typed::Record::default()))
    }

    pub(super) fn get(&mut self, ty: TypeId) -> typed::TypeId {
        if let Some(known) = self.known[ty] {
            return known;
        }
        let mapped = match self.source[ty] {
            Type::Unit | Type::Int | Type::Bool | Type::Char => typed::Type::Int,
            Type::Real => typed::Type::Real,
            Type::String => typed::Type::Str,
            Type::Array {
                length, element, ..
            } => typed::Type::Array(length, self.get(element)),
            Type::Record(record) => typed::Type::Record(self.number(record)),
            Type::Dynamic(element) => typed::Type::Dynamic(self.get(element)),
            Type::Pointer(target) => typed::Type::Pointer(self.get(target)),
            Type::Slice(element) => typed::Type::Slice(self.get(element)),
            Type::Ref(target) if self.source.is_slice(ty) => return self.get(target),
            Type::Ref(target) => typed::Type::Address(self.get(target)),
            Type::Function(ref signature) => typed::Type::Routine(
                self.list(&signature.parameters),
                self.list(&signature.results),
            ),
        };
        *self.known[ty].insert(self.target.intern(mapped))
    }

    pub(super) fn list(&mut self, types: &[TypeId]) -> Vec<typed::TypeId> {
        types.iter().map(|&ty| self.get(ty)).collect()
    }
}
