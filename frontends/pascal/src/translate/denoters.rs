//! From the syntax of a type to the type.

use plc_frontend::SymbolKind;
use plc_frontend::limits::{DEEPEST_TYPE, LARGEST_VARIABLE};
use plc_frontend::mistakes::{
    duplicate_name, type_too_deep, unsupported, variable_too_large, wrong_kind_of_name,
};
use plc_frontend::syntax::NodeId;
use plc_middle::{Constant, Relation, Span, recurse};

use super::Translator;
use super::names::Entity;
use super::values::Form;
use crate::syntax::{Kind, Operator};
use crate::types::{Base, Enumeration, Excess, Field, Known, Ordinal, Record, RecordId, Shape, Ty};
use crate::{mistakes, refusals};

impl Translator<'_> {
    pub(super) fn denoter(&mut self, node: NodeId) -> Ty {
        let ([first, second], span) = (self.tree.parts(node), self.span(node));
        let ty = recurse(|| match self.tree.kind(node) {
            Some(Kind::Name | Kind::Field) => self.type_name(node),
            Some(Kind::Range) => self.subrange(first, second),
            Some(Kind::Group) if first.present().is_some() => self.enumeration(node),
            Some(Kind::Index) if self.key(first) == "string" => self.short_string(second),
            Some(Kind::Array) => self.array(first, second),
            Some(Kind::SetOf) => self.set_of(first),
            Some(Kind::PointerTo) => self.pointer(first),
            Some(Kind::Record) => {
                let record = self.new_record();
                self.complete_record(record, node);
                record
            }
            Some(Kind::Procedure | Kind::Function) => {
                let heading = self.heading(node);
                self.types.routine(heading)
            }
            _ => self.fail(mistakes::not_a_type(span)).ty,
        });
        self.within_limits(ty, span)
    }

    pub(super) fn within_limits(&mut self, ty: Ty, span: Span) -> Ty {
        match self.types.extent(ty) {
            Some((cells, _)) if cells > LARGEST_VARIABLE => self.fail(variable_too_large(span)).ty,
            Some((_, depth)) if depth > DEEPEST_TYPE => self.fail(type_too_deep(span)).ty,
            _ => ty,
        }
    }

    fn type_name(&mut self, name: NodeId) -> Ty {
        let value = self.callee(name);
        match value.form {
            _ if value.is_error() => Ty::ERROR,
            Form::Type => value.ty,
            _ => {
                let error =
                    wrong_kind_of_name(self.text(name), value.span, value.kind_of_name(), "a type");
                self.fail(error.maybe_help(mistakes::foreign_name(&self.text(name).to_lowercase())))
                    .ty
            }
        }
    }

    /// The type of an element or a field.
    fn component(&mut self, node: NodeId) -> Ty {
        match self.denoter(node) {
            Ty::TEXT => self.fail(unsupported(refusals::FILES, self.span(node))).ty,
            ty if self.types.extent(ty).is_none() => {
                self.fail(mistakes::record_holds_itself(self.span(node))).ty
            }
            ty => ty,
        }
    }

    /// The type and the ordinal of a constant; none after an error.
    pub(super) fn known_ordinal(&mut self, node: NodeId) -> Option<(Ty, i64)> {
        let value = self.value(node);
        let value = self.require_ordinal(value);
        let ordinal = value.as_ordinal();
        Some((self.require_known(value)?.0, ordinal?))
    }

    fn subrange(&mut self, first: NodeId, last: NodeId) -> Ty {
        let (Some((ty, low)), Some((other, high))) =
            (self.known_ordinal(first), self.known_ordinal(last))
        else {
            return Ty::ERROR;
        };
        match self
            .types
            .base(ty)
            .filter(|&base| self.types.base(other) == Some(base))
        {
            None => {
                self.fail(self.type_mismatch(self.span(last), self.types.whole(ty), other))
                    .ty
            }
            Some(_) if low > high => {
                self.fail(mistakes::reversed_range(
                    self.span(first).to(self.span(last)),
                ))
                .ty
            }
            Some(base) => self.types.intern(Shape::Ordinal(Ordinal {
                base,
                low,
                high,
                excess: Excess::Trapped,
            })),
        }
    }

    fn enumeration(&mut self, group: NodeId) -> Ty {
        let (mut members, mut next) = (Vec::new(), 0);
        for &item in self.tree.children(group) {
            let (name, value) = match (self.tree.kind(item), self.tree.parts(item)) {
                (Some(Kind::Member), [name, value, _]) => (name, Some(value)),
                (Some(Kind::Binary), [name, sign, value])
                    if self.is(sign, Kind::Sign(Operator::Compare(Relation::Equal))) =>
                {
                    (name, Some(value))
                }
                _ => (item, None),
            };
            if !self.is(name, Kind::Name) {
                return self.fail(mistakes::not_a_member(self.span(item))).ty;
            }
            let value = value
                .and_then(|value| self.known_ordinal(value))
                .map_or(next, |(_, value)| value);
            next = value.saturating_add(1);
            members.push((name, value));
        }
        let values = members.iter().map(|&(_, value)| value);
        let (low, high) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
        let base = Base::Enumeration(self.types.enumerations.next_key());
        let ty = self.types.intern(Shape::Ordinal(Ordinal {
            base,
            low,
            high,
            excess: Excess::Trapped,
        }));
        let named = members
            .iter()
            .map(|&(name, value)| (self.text(name).to_owned(), value))
            .collect();
        self.types
            .enumerations
            .push(Enumeration { ty, members: named });
        for (name, value) in members {
            self.declare(
                self.span(name),
                SymbolKind::Constant,
                value.to_string(),
                Entity::Constant(ty, Known::Scalar(Constant::Int(value))),
            );
        }
        ty
    }

    fn short_string(&mut self, capacities: NodeId) -> Ty {
        let &[capacity] = self.tree.children(capacities) else {
            return self.fail(mistakes::not_a_type(self.span(capacities))).ty;
        };
        match self.known_ordinal(capacity) {
            Some((_, capacity @ 1..=255)) => self.types.intern(Shape::String {
                capacity: Some(capacity as u8),
            }),
            Some(_) => self.fail(mistakes::bad_capacity(self.span(capacity))).ty,
            None => Ty::ERROR,
        }
    }

    fn array(&mut self, indexes: NodeId, element: NodeId) -> Ty {
        if indexes.present().is_none() {
            let element = match self.denoter(element) {
                Ty::TEXT => {
                    self.fail(unsupported(refusals::FILES, self.span(element)))
                        .ty
                }
                element => element,
            };
            return self.types.intern(Shape::Dynamic(element));
        }
        let indexes: Vec<_> = self
            .tree
            .children(indexes)
            .iter()
            .map(|&index| (self.ordinal_type(index), self.span(index)))
            .collect();
        indexes.into_iter().rfold(
            self.component(element),
            |element, (index, span)| match index {
                Ty::ERROR => Ty::ERROR,
                _ => {
                    let array = self.types.intern(Shape::Array { index, element });
                    self.within_limits(array, span)
                }
            },
        )
    }

    fn ordinal_type(&mut self, node: NodeId) -> Ty {
        if self.is(node, Kind::Integer) {
            return self
                .fail(mistakes::length_for_range(self.text(node), self.span(node)))
                .ty;
        }
        match self.denoter(node) {
            ty if ty == Ty::ERROR || self.types.ordinal(ty).is_some() => ty,
            ty => {
                self.fail(mistakes::not_an_ordinal_type(
                    &self.types.spell(ty),
                    self.span(node),
                ))
                .ty
            }
        }
    }

    fn set_of(&mut self, node: NodeId) -> Ty {
        let element = self.ordinal_type(node);
        match self.types.ordinal(element) {
            Some(Ordinal {
                low: 0..,
                high: ..256,
                ..
            }) => self.types.intern(Shape::Set(element)),
            Some(_) => {
                self.fail(mistakes::set_too_large(
                    &self.types.spell(element),
                    self.span(node),
                ))
                .ty
            }
            None => Ty::ERROR,
        }
    }

    fn pointer(&mut self, name: NodeId) -> Ty {
        let is_declared_here = self.scopes.get_innermost(self.key(name)).is_some();
        let Some(pending) = self.pending_pointers.as_mut().filter(|_| !is_declared_here) else {
            let target = self.pointer_target(name);
            return self.types.pointer_to(target);
        };
        pending.push((self.types.targets.next_key(), name));
        self.types.pointer_to(Ty::ERROR)
    }

    pub(super) fn pointer_target(&mut self, name: NodeId) -> Ty {
        match self.type_name(name) {
            Ty::TEXT => self.fail(unsupported(refusals::FILES, self.span(name))).ty,
            target => target,
        }
    }

    pub(super) fn new_record(&mut self) -> Ty {
        let record = self.types.records.push(Record::default());
        self.types.intern(Shape::Record(record))
    }

    pub(super) fn complete_record(&mut self, ty: Ty, node: NodeId) {
        let Shape::Record(id) = self.types[ty] else {
            return;
        };
        self.add_fields(id, node);
        let extents = self.types.records[id]
            .fields
            .values()
            .filter_map(|field| self.types.extent(field.ty));
        let extent = extents.fold((0u64, 1), |(cells, depth), field| {
            (cells.saturating_add(field.0), depth.max(field.1 + 1))
        });
        self.types.records[id].extent = Some((extent.0.max(1), extent.1));
        if self.within_limits(ty, self.span(node)) == Ty::ERROR {
            self.types.records[id].extent = Some((1, 1));
        }
    }

    /// Variants do not overlay one another, so their fields are the record's own.
    fn add_fields(&mut self, record: RecordId, list: NodeId) {
        for &part in self.tree.children(list) {
            let [names, denoter, arms] = self.tree.parts(part);
            let is_variants = self.is(part, Kind::Variants);
            let ty = if is_variants {
                self.ordinal_type(denoter)
            } else {
                self.component(denoter)
            };
            let tag = names.present();
            for &name in if is_variants {
                tag.as_slice()
            } else {
                self.tree.children(names)
            } {
                let symbol = self.symbols.define(
                    self.text(name),
                    SymbolKind::Field,
                    self.types.spell(ty),
                    self.span(name),
                );
                let key = self.key(name).to_owned();
                if let Some(first) = self.types.records[record]
                    .fields
                    .insert(key, Field { ty, symbol })
                {
                    self.report(duplicate_name(
                        self.text(name),
                        self.span(name),
                        self.symbols[first.symbol].definition,
                    ));
                }
            }
            for &arm in self.tree.children(arms) {
                let [labels, fields] = self.tree.parts(arm);
                self.tree
                    .children(labels)
                    .iter()
                    .for_each(|&label| _ = self.ordinal_label(label, ty));
                recurse(|| self.add_fields(record, fields));
            }
        }
    }
}
