//! What Pascal's types and headings become in the IR.
//!
//! A type is lowered when code first needs it, by which time every pointer knows its target.

use plc_middle::{Record, Signature, Type, TypeId, Variable, recurse};

use super::Translator;
use crate::types::{Base, Heading, Ordinal, Shape, Ty};

impl Translator<'_> {
    pub(super) fn lower(&mut self, ty: Ty) -> TypeId {
        if let Some(lowered) = self.lowered[ty] {
            return lowered;
        }
        let made = recurse(|| match self.types[ty] {
            Shape::Ordinal(Ordinal {
                base: Base::Boolean,
                ..
            }) => Type::Bool,
            Shape::Ordinal(Ordinal {
                base: Base::Char, ..
            }) => Type::Char,
            Shape::Real(_) => Type::Real,
            Shape::String { .. } => Type::String,
            Shape::Array { element, .. } => {
                let (first, length) = self
                    .types
                    .bounds(ty)
                    .map_or((0, 1), |bounds| (bounds.low, bounds.count()));
                Type::Array {
                    first,
                    length,
                    element: self.lower(element),
                }
            }
            Shape::Dynamic(element) | Shape::Open(element) => Type::Dynamic(self.lower(element)),
            Shape::Set(_) => Type::Array {
                first: 0,
                length: 8,
                element: TypeId::INT,
            },
            Shape::Record(id) => {
                let record = self
                    .ir
                    .module
                    .types
                    .records
                    .push(Record::new(&self.types.spell(ty), Vec::new()));
                self.lowered[ty] = Some(self.ir.module.types.intern(Type::Record(record)));
                self.ir.module.types.records[record].field_names =
                    self.types.records[id].fields.keys().cloned().collect();
                let fields: Vec<_> = self.types.records[id]
                    .fields
                    .values()
                    .map(|field| field.ty)
                    .collect();
                self.ir.module.types.records[record].fields =
                    fields.into_iter().map(|field| self.lower(field)).collect();
                Type::Record(record)
            }
            Shape::Pointer(pointer) => {
                Type::Pointer(self.lower_target(self.types.targets[pointer]))
            }
            Shape::Routine(heading) => {
                let (parameters, results) =
                    self.lower_heading(&self.types.headings[heading].clone());
                Type::Function(Signature {
                    parameters: parameters.iter().map(|parameter| parameter.ty).collect(),
                    results,
                })
            }
            _ => Type::Int,
        });
        *self.lowered[ty].insert(self.ir.module.types.intern(made))
    }

    /// The IR's types can only recur through a record, so a target that might is put in one of its own.
    pub(super) fn lower_target(&mut self, target: Ty) -> TypeId {
        if self.types.is_plain(target) {
            return self.lower(target);
        }
        if let Some(wrapper) = self.wrappers[target] {
            return wrapper;
        }
        let record = self
            .ir
            .module
            .types
            .records
            .push(Record::new("target", Vec::new()));
        let wrapper =
            *self.wrappers[target].insert(self.ir.module.types.intern(Type::Record(record)));
        self.ir.module.types.records[record].fields = vec![self.lower(target)];
        wrapper
    }

    /// An open array is the address of any array, the index of its first element, and a length. An
    /// aggregate goes by its address, and so, after the parameters, does the place for an aggregate result.
    pub(super) fn lower_heading(&mut self, heading: &Heading) -> (Vec<Variable>, Vec<TypeId>) {
        let mut parameters = Vec::new();
        for parameter in &heading.parameters {
            let (name, ty) = (self.source.slice(parameter.name), self.lower(parameter.ty));
            let is_open = matches!(self.types[parameter.ty], Shape::Open(_));
            let is_address =
                is_open || self.types.is_aggregate(parameter.ty) || parameter.passing.is_variable();
            let ty = if is_address && parameter.ty != Ty::TEXT {
                self.ir.module.types.reference(ty)
            } else {
                ty
            };
            parameters.push(Variable::new(name, ty));
            if is_open {
                parameters.extend(
                    ["first", "length"]
                        .map(|part| Variable::new(&format!("{name}_{part}"), TypeId::INT)),
                );
            }
        }
        let result = self.lower(heading.result);
        if self.types.is_aggregate(heading.result) {
            parameters.push(Variable::new(
                "Result",
                self.ir.module.types.reference(result),
            ));
        }
        let is_returned = heading.result != Ty::VOID && !self.types.is_aggregate(heading.result);
        (
            parameters,
            is_returned.then_some(result).into_iter().collect(),
        )
    }
}
