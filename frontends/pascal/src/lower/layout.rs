//! What Pascal's types and headings become in the IR.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use plc_frontend::limits::DEEPEST_TYPE;
use plc_middle::{Form, Look, Record, Signature, Type, TypeId, Variable, recurse};

use super::Lowerer;
use crate::syntax::Passing;
use crate::types::{Base, EnumerationId, Heading, Members, RecordId, Shape, Ty, Types};

#[derive(Default)]
pub(super) struct Layout {
    lowered: SecondaryMap<Ty, Option<TypeId>>,
    /// For a target of pointers that is not plain, the record that holds it.
    wrappers: SecondaryMap<Ty, Option<TypeId>>,
    /// All the variables of one enumeration share these.
    members: SecondaryMap<EnumerationId, Arc<[(String, i64)]>>,
}

impl Layout {
    pub(super) fn of(types: &Types) -> Self {
        let mut layout = Self::default();
        for (id, enumeration) in &types.enumerations {
            layout.members[id] = enumeration.members.as_slice().into();
        }
        layout
    }
}

/// How an argument reaches its routine.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Transfer {
    Value,
    /// Of an aggregate, or of the variable for a `var` parameter. That of an open array is a slice.
    Address,
    /// For a `var` parameter that may be a character of a string, which has no address of its own:
    /// the address of a `char`, the address of a string, and an index that is 0 to mean the first.
    Character,
}

impl Lowerer<'_> {
    pub(super) fn ty(&mut self, ty: Ty) -> TypeId {
        if let Some(lowered) = self.layout.lowered[ty] {
            return lowered;
        }
        let made = recurse(|| match self.types[ty] {
            Shape::Ordinal(range) if range.base == Base::Boolean => Type::Bool,
            Shape::Ordinal(range) if range.base == Base::Char => Type::Char,
            Shape::Real(_) => Type::Real,
            Shape::String { .. } => Type::String,
            Shape::Array { element, .. } => {
                let bounds = self
                    .types
                    .bounds(ty)
                    .expect("a checked array has an ordinal index");
                Type::Array {
                    first: bounds.low,
                    length: bounds.count(),
                    element: self.ty(element),
                }
            }
            Shape::Dynamic(element) => Type::Dynamic(self.ty(element)),
            Shape::Open(element) => Type::Slice(self.ty(element)),
            Shape::Set(_) => Type::Array {
                first: 0,
                length: Members::WORDS as u64,
                element: TypeId::INT,
            },
            Shape::Record(record) => self.record(ty, record),
            Shape::Pointer(pointer) => Type::Pointer(self.target_type(self.types.targets[pointer])),
            Shape::Class(_) => {
                let exception = self.exception_type();
                self.ir.module.types[exception].clone()
            }
            Shape::Routine(_) if self.numbers_routines() => Type::Int,
            Shape::Routine(heading) => {
                Type::Function(self.signature(&self.types.headings[heading]))
            }
            Shape::Ordinal(_)
            | Shape::Text
            | Shape::File(_)
            | Shape::Nil
            | Shape::Void
            | Shape::Error => Type::Int,
        });
        *self.layout.lowered[ty].insert(self.ir.module.types.intern(made))
    }

    /// `library/exceptions.ir` says what its strings are.
    pub(super) fn exception_type(&mut self) -> TypeId {
        self.ir.module.types.intern(Type::Dynamic(TypeId::STRING))
    }

    fn record(&mut self, ty: Ty, id: RecordId) -> Type {
        let fields = &self.types.records[id].fields;
        let mut record = Record::new(&self.types.spell(ty), Vec::new());
        record.field_names = fields.keys().cloned().collect();
        record.field_forms = fields.values().map(|field| self.form(field.ty)).collect();
        let record = self.ir.module.types.records.push(record);
        // Its fields may lead back to it.
        self.layout.lowered[ty] = Some(self.ir.module.types.intern(Type::Record(record)));
        let field_types = fields.values().map(|field| self.ty(field.ty)).collect();
        self.ir.module.types.records[record].fields = field_types;
        Type::Record(record)
    }

    /// How a debugger should show what lies innermost in a type.
    pub(super) fn form(&self, mut ty: Ty) -> Form {
        // A pointer may lead back to its own type.
        for _ in 0..DEEPEST_TYPE {
            ty = match self.types[ty] {
                Shape::Array { element, .. } | Shape::Dynamic(element) | Shape::Open(element) => {
                    element
                }
                Shape::Pointer(pointer) => self.types.targets[pointer],
                Shape::Set(member) => return Form::Set(Box::new(self.member_form(member))),
                _ => break,
            };
        }
        match self.types.base(ty) {
            Some(Base::Enumeration(id)) => Form::Named(self.layout.members[id].clone()),
            _ => Form::Plain,
        }
    }

    fn member_form(&self, member: Ty) -> Form {
        match self.types.base(member) {
            Some(Base::Char) => Form::Character,
            Some(Base::Boolean) => Form::Truth,
            _ => self.form(member),
        }
    }

    /// The IR's variable for one of Pascal's, whose type may be a reference to Pascal's.
    pub(super) fn holder(&self, name: &str, ty: Ty, holder: TypeId) -> Variable {
        Variable::new(name, holder).with_look(Look::of(self.form(ty)))
    }

    pub(super) fn box_for(&mut self, name: &str, ty: Ty) -> Variable {
        Variable::new(name, self.pointer_to(ty)).with_look(Look {
            is_boxed: true,
            ..Look::of(self.form(ty))
        })
    }

    /// The IR's types can recur only through a record, so a target that might is put in one of its own.
    fn target_type(&mut self, target: Ty) -> TypeId {
        if self.types.is_plain(target) {
            return self.ty(target);
        }
        if let Some(wrapper) = self.layout.wrappers[target] {
            return wrapper;
        }
        let record = self
            .ir
            .module
            .types
            .records
            .push(Record::new("target", Vec::new()));
        let wrapper = self.ir.module.types.intern(Type::Record(record));
        self.layout.wrappers[target] = Some(wrapper);
        let field = self.ty(target);
        self.ir.module.types.records[record].fields = vec![field];
        wrapper
    }

    pub(super) fn pointer_to(&mut self, target: Ty) -> TypeId {
        let target = self.target_type(target);
        self.ir.module.types.intern(Type::Pointer(target))
    }

    pub(super) fn reference_to(&mut self, target: Ty) -> TypeId {
        let target = self.ty(target);
        self.ir.module.types.reference(target)
    }

    pub(super) fn transfer(&self, passing: Passing, ty: Ty) -> Transfer {
        if passing.is_reference() && self.features.lends_characters && self.types.same(ty, Ty::CHAR)
        {
            Transfer::Character
        } else if self.types.is_aggregate(ty)
            || matches!(self.types[ty], Shape::Open(_))
            || passing.is_reference()
        {
            Transfer::Address
        } else {
            Transfer::Value
        }
    }

    /// The IR's parameters that carry one of Pascal's.
    pub(super) fn carriers(&mut self, name: &str, ty: Ty, transfer: Transfer) -> Vec<Variable> {
        let holder = match transfer {
            Transfer::Value => self.ty(ty),
            Transfer::Address | Transfer::Character => self.reference_to(ty),
        };
        let mut carriers = vec![self.holder(name, ty, holder)];
        if transfer == Transfer::Character {
            let string = self.reference_to(Ty::STRING);
            carriers.push(Variable::new(&format!("{name}_string"), string).hidden());
            carriers.push(Variable::new(&format!("{name}_index"), TypeId::INT).hidden());
        }
        carriers
    }

    /// The caller gives the place for an aggregate result, by its address, after the arguments.
    pub(super) fn signature(&mut self, heading: &Heading) -> Signature {
        let mut signature = Signature::default();
        for parameter in &heading.parameters {
            let carriers = self.carriers(
                "",
                parameter.ty,
                self.transfer(parameter.passing, parameter.ty),
            );
            signature
                .parameters
                .extend(carriers.iter().map(|carrier| carrier.ty));
        }
        if self.types.is_aggregate(heading.result) {
            signature.parameters.push(self.reference_to(heading.result));
        } else if heading.result != Ty::VOID {
            signature.results.push(self.ty(heading.result));
        }
        signature
    }
}
