//! From the syntax of a type to the type.

use plc_frontend::SymbolKind;
use plc_frontend::limits::{DEEPEST_TYPE, LARGEST_VARIABLE};
use plc_frontend::mistakes::{
    duplicate_name, type_too_deep, variable_too_large, wrong_kind_of_name,
};
use plc_middle::{Constant, Relation, Span};

use super::Checker;
use super::names::Entity;
use super::values::Value;
use crate::mistakes;
use crate::syntax::{Denoter, DenoterId, DenoterKind, ExprId, ExprKind, FieldList, Name, Operator};
use crate::types::{
    Arrangement, Base, Enumeration, Extent, Field, Known, RecordId, Shape, Ty, Variant, VariantPart,
};

impl Checker<'_> {
    pub(super) fn denoter(&mut self, id: DenoterId) -> Ty {
        let denoter = &self.syntax.denoters[id];
        let span = denoter.span;
        let ty = self.nested(span, |this| match denoter.kind {
            DenoterKind::Named { name } => {
                let value = this.callee(name);
                this.require_type(value)
            }
            DenoterKind::Subrange { low, high } => this.subrange(low, high),
            DenoterKind::Enumeration { ref members } => this.enumeration(members),
            DenoterKind::Sized {
                base,
                ref capacities,
            } if this.key(this.span_of(base)) == "string" => this.short_string(capacities),
            DenoterKind::Array {
                ref indexes,
                element,
            } if indexes.is_empty() => {
                let element = this.denoter(element);
                this.types.intern(Shape::Dynamic(element))
            }
            DenoterKind::Array {
                ref indexes,
                element,
            } => this.array(indexes, element, denoter.is_packed),
            DenoterKind::File { element } => this.file_of(element),
            DenoterKind::Set { element } => this.set_of(element),
            DenoterKind::Pointer { target } => this.pointer(target),
            DenoterKind::Record(ref fields) => {
                let record = this.types.new_record();
                this.complete_record(record, fields, denoter);
                record
            }
            DenoterKind::Routine(ref signature) => {
                let heading = this.heading(signature);
                this.types.routine(heading)
            }
            DenoterKind::NestedRoutine(ref signature) => {
                let heading = this.heading(signature);
                let routine = this.types.routine(heading);
                this.types.nested(routine)
            }
            DenoterKind::Sized { .. }
            | DenoterKind::Misplaced { .. }
            | DenoterKind::Class { .. } => this.fail_type(mistakes::not_a_type(span)),
        });
        self.within_limits(ty.unwrap_or(Ty::ERROR), span)
    }

    fn within_limits(&mut self, ty: Ty, span: Span) -> Ty {
        match self.types.extent(ty) {
            Some(extent) if extent.cells > LARGEST_VARIABLE => {
                self.fail_type(variable_too_large(span))
            }
            Some(extent) if extent.depth > DEEPEST_TYPE => self.fail_type(type_too_deep(span)),
            _ => ty,
        }
    }

    fn require_type(&mut self, name: Value) -> Ty {
        if name.is_error() || name.is_type() {
            return name.ty;
        }
        let error = wrong_kind_of_name(
            self.text(name.span),
            name.span,
            name.kind_of_name(),
            "a type",
        );
        self.fail_type(error.maybe_help(mistakes::foreign_name(self.key(name.span))))
    }

    /// Any type whose values can be copied.
    pub(super) fn type_of_values(&mut self, id: DenoterId) -> Ty {
        let ty = self.denoter(id);
        if self.types.holds_file(ty) {
            return self.fail_type(mistakes::file_copied(self.syntax.denoters[id].span));
        }
        ty
    }

    fn file_of(&mut self, id: DenoterId) -> Ty {
        let element = self.component(id);
        let span = self.syntax.denoters[id].span;
        match self.types.unfit_for_files(element, &mut Vec::new()) {
            Some(what) => self.fail_type(mistakes::unfit_for_files(what, span)),
            None => self.types.intern(Shape::File(element)),
        }
    }

    /// The type of a field, or of the elements of a fixed array.
    fn component(&mut self, id: DenoterId) -> Ty {
        let ty = self.denoter(id);
        match self.types.extent(ty) {
            Some(_) => ty,
            None => self.fail_type(mistakes::record_holds_itself(self.syntax.denoters[id].span)),
        }
    }

    /// The type and the ordinal of a constant; none after an error.
    pub(super) fn known_ordinal(&mut self, expr: ExprId) -> Option<(Ty, i64)> {
        let value = self.value(expr);
        let value = self.require_ordinal(value);
        let ordinal = value.as_ordinal();
        let (ty, _) = self.require_known(value)?;
        Some((ty, ordinal?))
    }

    fn subrange(&mut self, first: ExprId, last: ExprId) -> Ty {
        let low = self.known_ordinal(first);
        let high = self.known_ordinal(last);
        let Some(((ty, low), (other, high))) = low.zip(high) else {
            return Ty::ERROR;
        };
        match self.types.base(ty) {
            Some(base) if self.types.base(other) == Some(base) => {
                if low > high {
                    let span = self.span_of(first).to(self.span_of(last));
                    return self.fail_type(mistakes::reversed_range(span));
                }
                self.types.subrange(base, low, high)
            }
            _ => {
                self.fail_type(self.type_mismatch(self.span_of(last), self.types.whole(ty), other))
            }
        }
    }

    fn enumeration(&mut self, items: &[ExprId]) -> Ty {
        let mut members = Vec::new();
        let mut next = 0;
        for &item in items {
            let Some((name, given)) = self.enumeration_member(item) else {
                return self.fail_type(mistakes::not_a_member(self.span_of(item)));
            };
            let given = given.and_then(|given| self.known_ordinal(given));
            let value = given.map_or(next, |(_, value)| value);
            next = value.saturating_add(1);
            members.push((name, value));
        }

        let values = members.iter().map(|&(_, value)| value);
        let low = values.clone().min().unwrap_or(0);
        let high = values.max().unwrap_or(0);
        let base = Base::Enumeration(self.types.enumerations.next_key());
        let ty = self.types.subrange(base, low, high);
        let named = members
            .iter()
            .map(|&(name, value)| (self.text(name).to_owned(), value))
            .collect();
        self.types
            .enumerations
            .push(Enumeration { ty, members: named });
        for (name, value) in members {
            let entity = Entity::Constant(ty, Known::Scalar(Constant::Int(value)));
            self.declare(name, SymbolKind::Constant, value.to_string(), entity);
        }
        ty
    }

    /// The name and the value of `red`, `red := 1` or `red = 1`.
    fn enumeration_member(&self, item: ExprId) -> Option<(Span, Option<ExprId>)> {
        let exprs = &self.syntax.exprs;
        match exprs[item].kind {
            ExprKind::Name => Some((exprs[item].span, None)),
            ExprKind::Member(member) => Some((member.name.span, Some(member.value))),
            ExprKind::Binary {
                left,
                operator: Operator::Compare(Relation::Equal),
                right,
                ..
            } if matches!(exprs[left].kind, ExprKind::Name) => {
                Some((exprs[left].span, Some(right)))
            }
            _ => None,
        }
    }

    fn short_string(&mut self, capacities: &[ExprId]) -> Ty {
        let span = self
            .span_of(capacities[0])
            .to(self.span_of(capacities[capacities.len() - 1]));
        let &[capacity] = capacities else {
            return self.fail_type(mistakes::not_a_type(span));
        };
        match self.known_ordinal(capacity) {
            Some((_, capacity @ 1..=255)) => self.types.intern(Shape::String {
                capacity: Some(capacity as u8),
            }),
            Some(_) => self.fail_type(mistakes::bad_capacity(span)),
            None => Ty::ERROR,
        }
    }

    /// `array[a, b] of t` is `array[a] of array[b] of t`.
    fn array(&mut self, indexes: &[DenoterId], element: DenoterId, is_packed: bool) -> Ty {
        let index_types: Vec<_> = indexes
            .iter()
            .map(|&index| self.ordinal_type(index))
            .collect();
        let mut element = self.component(element);
        for (&denoter, index) in indexes.iter().zip(index_types).rev() {
            element = if index == Ty::ERROR {
                Ty::ERROR
            } else {
                let mut array = self.types.intern(Shape::Array { index, element });
                if is_packed && self.is_iso() {
                    array = self.types.packed(array);
                }
                self.within_limits(array, self.syntax.denoters[denoter].span)
            };
        }
        element
    }

    fn ordinal_type(&mut self, id: DenoterId) -> Ty {
        let denoter = &self.syntax.denoters[id];
        if let DenoterKind::Misplaced { expr } = denoter.kind
            && let ExprKind::Integer = self.syntax.exprs[expr].kind
        {
            return self.fail_type(mistakes::length_for_range(
                self.text(denoter.span),
                denoter.span,
            ));
        }
        let ty = self.denoter(id);
        if ty == Ty::ERROR || self.types.ordinal(ty).is_some() {
            return ty;
        }
        self.fail_type(mistakes::not_an_ordinal_type(
            &self.types.spell(ty),
            denoter.span,
        ))
    }

    fn set_of(&mut self, id: DenoterId) -> Ty {
        let element = self.ordinal_type(id);
        match self.types.ordinal(element) {
            Some(range) if range.low >= 0 && range.high <= 255 => {
                self.types.intern(Shape::Set(element))
            }
            Some(_) => self.fail_type(mistakes::set_too_large(
                &self.types.spell(element),
                self.syntax.denoters[id].span,
            )),
            None => Ty::ERROR,
        }
    }

    /// In a `type` section, the target may be declared later, and then hides any outer one.
    fn pointer(&mut self, target: Name) -> Ty {
        let is_declared_here = self.scopes.get_innermost(self.key(target.span)).is_some();
        if !is_declared_here && let Some(pending) = &mut self.pending_pointers {
            pending.push((self.types.targets.next_key(), target));
            return self.types.pointer_to(Ty::ERROR);
        }
        let target = self.pointer_target(target);
        self.types.pointer_to(target)
    }

    pub(super) fn pointer_target(&mut self, name: Name) -> Ty {
        let entity = self.look_up(name.span);
        let value = self.meaning(entity, name.span);
        self.require_type(value)
    }

    pub(super) fn complete_record(&mut self, ty: Ty, fields: &FieldList, written: &Denoter) {
        let Shape::Record(id) = self.types[ty] else {
            return;
        };
        self.types.records[id].arrangement = self.add_fields(id, fields);
        self.types.records[id].is_packed = written.is_packed;
        self.types.close_record(id);
        if self.within_limits(ty, written.span) == Ty::ERROR {
            // So that what holds it is not too large as well.
            self.types.records[id].extent = Some(Extent { cells: 1, depth: 1 });
        }
    }

    /// Variants do not overlay one another, so their fields are the record's own.
    fn add_fields(&mut self, record: RecordId, fields: &FieldList) -> Arrangement {
        let mut arrangement = Arrangement::default();
        for group in &fields.fixed {
            let ty = self.component(group.ty);
            for &name in &group.names {
                arrangement.fixed.push(self.add_field(record, name, ty));
            }
        }
        let Some(part) = &fields.variant_part else {
            return arrangement;
        };
        let tag_type = self.ordinal_type(part.ty);
        let tag = part.tag.map(|tag| self.add_field(record, tag, tag_type));
        arrangement.fixed.extend(tag);
        let mut variants = Vec::new();
        for variant in &part.variants {
            let labels = variant
                .labels
                .iter()
                .filter_map(|&label| self.ordinal_label(label, tag_type))
                .collect();
            let body = &self.syntax.denoters[variant.body];
            if let DenoterKind::Record(fields) = &body.kind
                && let Some(fields) = self.nested(body.span, |this| this.add_fields(record, fields))
            {
                variants.push(Variant { labels, fields });
            }
        }
        arrangement.variant_part = Some(VariantPart { tag, variants });
        arrangement
    }

    /// Gives its position.
    fn add_field(&mut self, record: RecordId, Name { span }: Name, ty: Ty) -> usize {
        let name = self.text(span);
        let symbol = self
            .symbols
            .define(name, SymbolKind::Field, self.types.spell(ty), span);
        let key = self.key(span).to_owned();
        let (position, first) = self.types.records[record]
            .fields
            .insert_full(key, Field { ty, symbol });
        if let Some(first) = first {
            self.report(duplicate_name(
                name,
                span,
                self.symbols[first.symbol].definition,
            ));
        }
        position
    }
}
