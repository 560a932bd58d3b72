//! The statements that declare: types, bounds, constants and the rest.

use plc_frontend::limits::LARGEST_VARIABLE;
use plc_frontend::mistakes::{duplicate_name, unsupported, variable_too_large};
use plc_middle::Span;

use super::Checker;
use super::names::{Declared, Role};
use crate::mistakes;
use crate::syntax::{
    Base, CommonItem, Entity, ExprId, ExprKind, Initial, Operator, Specification, TypeName,
};
use crate::typed::{Dimension, Storage, Type, UnitKind, VariableId};

const MOST_DIMENSIONS: usize = 7;

impl<'a> Checker<'a> {
    pub(super) fn specification(&mut self, specification: &'a Specification) {
        match specification {
            Specification::Declare {
                ty,
                attributes,
                entities,
            } => {
                let declared = self.type_name(ty);
                for entity in entities {
                    self.declare(entity, declared, attributes);
                }
            }
            Specification::Dimension(entities) => {
                for entity in entities {
                    let variable = self.variable(entity.name);
                    if entity.bounds.is_none() {
                        self.report(mistakes::expected("bounds, as in `A(10)`", entity.name));
                    }
                    self.give_bounds(variable, entity);
                }
            }
            Specification::ImplicitNone => self.scope.implicit = [None; 26],
            Specification::Implicit(rules) => {
                for (ty, letters) in rules {
                    let declared = self.type_name(ty);
                    for &range in letters {
                        self.implicit_letters(range, declared);
                    }
                }
            }
            Specification::Parameter(definitions) => {
                for &definition in definitions {
                    match self.tree.exprs[definition].kind {
                        ExprKind::Keyword { name, value } => self.define_constant(name, value),
                        _ => self.report(mistakes::expected(
                            "a name, `=` and a value",
                            self.span_of(definition),
                        )),
                    }
                }
            }
            Specification::Common(items) => self.common(items),
            Specification::Equivalence(sets) => self
                .scope
                .equivalences
                .extend(sets.iter().map(Vec::as_slice)),
            Specification::External(names) => {
                for &name in names {
                    self.declare_external(name);
                }
            }
            Specification::Intrinsic(names) => {
                for &name in names {
                    self.declare_intrinsic(name);
                }
            }
            Specification::SaveAll => self.scope.saves_all = true,
            Specification::Save(names) => {
                for &name in names {
                    let variable = self.variable(name);
                    self.facts[variable].is_saved = true;
                }
            }
        }
    }

    pub(super) fn type_name(&mut self, name: &TypeName) -> Declared {
        let mut declared = Declared::plain(match name.base {
            Base::Integer => Type::INTEGER,
            Base::Real => Type::REAL,
            Base::DoublePrecision => Type::DOUBLE,
            Base::Complex => Type::Complex(4),
            Base::DoubleComplex => Type::Complex(8),
            Base::Logical => Type::LOGICAL,
            Base::Character => Type::Character,
        });
        for &selector in &name.selector {
            let (word, value) = match self.tree.exprs[selector].kind {
                ExprKind::Keyword { name, value } => (self.spelling(name), value),
                _ => ("", selector),
            };
            declared = match (declared.ty, word) {
                (Type::Character, "" | "LEN") => self.with_size(declared, Some(value)),
                (Type::Character, "KIND") => declared,
                (_, "" | "KIND") => match self.constant_integer(value) {
                    Some(bytes) => Declared::plain(self.with_kind(declared.ty, bytes, name.span)),
                    None => Declared::plain(Type::Error),
                },
                _ => self
                    .fail(mistakes::unexpected(word, self.span_of(selector)))
                    .unwrap_or(declared),
            };
        }
        self.with_size(declared, name.size)
    }

    /// For the number after `*`.
    pub(super) fn with_size(&mut self, declared: Declared, size: Option<ExprId>) -> Declared {
        let Some(size) = size else { return declared };
        let span = self.span_of(size);
        if declared.ty == Type::Character && matches!(self.tree.exprs[size].kind, ExprKind::Star) {
            return Declared {
                length: None,
                ..declared
            };
        }
        match (declared.ty, self.constant_integer(size)) {
            (_, None) => Declared::plain(Type::Error),
            (Type::Character, Some(length)) if length > LARGEST_VARIABLE as i64 => {
                self.fail(variable_too_large(span)).unwrap_or(declared)
            }
            (Type::Character, Some(length)) => Declared {
                length: Some(length.max(0)),
                ..declared
            },
            (Type::Complex(_), Some(bytes)) => {
                Declared::plain(self.with_kind(declared.ty, bytes / 2, span))
            }
            (_, Some(bytes)) => Declared::plain(self.with_kind(declared.ty, bytes, span)),
        }
    }

    pub(super) fn with_kind(&mut self, ty: Type, bytes: i64, span: Span) -> Type {
        let error = match (ty, bytes) {
            (Type::Integer(_), 1 | 2 | 4 | 8) => return Type::Integer(bytes as u8),
            (Type::Logical(_), 1 | 2 | 4 | 8) => return Type::Logical(bytes as u8),
            (Type::Real(_), 4 | 8) => return Type::Real(bytes as u8),
            (Type::Complex(_), 4 | 8) => return Type::Complex(bytes as u8),
            (Type::Error, _) => return ty,
            (Type::Integer(_) | Type::Real(_) | Type::Complex(_), 10 | 16) => {
                unsupported("numbers of more than 8 bytes", span)
            }
            _ => mistakes::bad_kind(ty, span),
        };
        self.report(error);
        Type::Error
    }

    fn declare(&mut self, entity: &'a Entity, declared: Declared, attributes: &'a [Entity]) {
        let variable = self.variable(entity.name);
        let declared = self.with_size(declared, entity.length);
        self.give_type(variable, declared, entity.name);
        self.give_bounds(variable, entity);
        let mut is_constant = false;
        for attribute in attributes {
            match self.spelling(attribute.name) {
                "PARAMETER" => is_constant = true,
                "DIMENSION" if entity.bounds.is_none() => self.give_bounds(variable, attribute),
                "DIMENSION" | "INTENT" => {}
                "SAVE" => self.facts[variable].is_saved = true,
                "EXTERNAL" => self.declare_external(entity.name),
                "INTRINSIC" => self.declare_intrinsic(entity.name),
                "ALLOCATABLE" => self.report(unsupported("allocatable arrays", attribute.name)),
                "POINTER" | "TARGET" => self.report(unsupported("pointers", attribute.name)),
                word => self.report(mistakes::unexpected(word, attribute.name)),
            }
        }
        match &entity.initial {
            Some(Initial::Value(value)) if is_constant => self.define_constant(entity.name, *value),
            Some(initial) => self.note_initial(variable, entity.name, initial),
            None if is_constant => self.report(mistakes::expected(
                "`=` and the constant's value",
                entity.name,
            )),
            None => {}
        }
    }

    fn give_bounds(&mut self, variable: VariableId, entity: &'a Entity) {
        let Some(bounds) = &entity.bounds else { return };
        if let Some(&[first, ..]) = self.facts[variable].bounds {
            let name = &self.program.variables[variable].name;
            return self.report(duplicate_name(name, entity.name, self.span_of(first)));
        }
        if bounds.is_empty() || bounds.len() > MOST_DIMENSIONS {
            return self.report(mistakes::expected("1 to 7 dimensions", entity.name));
        }
        self.facts[variable].bounds = Some(bounds);
        // A declaration that comes too late has had its error, and should cause no more.
        if self.scope.first_action.is_some() {
            self.resolve_bounds(variable);
        }
    }

    pub(super) fn resolve_bounds(&mut self, variable: VariableId) {
        let Some(bounds) = self.facts[variable].bounds else {
            return;
        };
        let is_dummy = self.program.variables[variable].is_dummy();
        // A routine's own array may have bounds that vary too. It is then made anew in each call.
        let is_routine = matches!(self.unit_kind(), UnitKind::Subroutine | UnitKind::Function);
        let mut dimensions = Vec::new();
        for (index, &written) in bounds.iter().enumerate() {
            let may_be_open = is_dummy && index + 1 == bounds.len();
            dimensions.push(self.dimension(written, is_routine, may_be_open));
        }
        self.program.variables[variable].dimensions = dimensions;
        if self.facts[variable].is_result || self.facts[variable].role != Role::Data {
            self.report(unsupported("array expressions", self.span_of(bounds[0])));
        }
    }

    fn dimension(&mut self, written: ExprId, may_vary: bool, may_be_open: bool) -> Dimension {
        let span = self.span_of(written);
        let one = self.integer(1, span);
        let (lower, upper) = match self.tree.exprs[written].kind {
            ExprKind::Range {
                low: Some(low),
                high: Some(high),
            } => (self.bound(low, may_vary), high),
            ExprKind::Range { .. } => {
                self.report(unsupported("arrays of assumed shape", span));
                return Dimension {
                    lower: one,
                    upper: Some(one),
                };
            }
            _ => (one, written),
        };
        if may_be_open && matches!(self.tree.exprs[upper].kind, ExprKind::Star) {
            return Dimension { lower, upper: None };
        }
        let upper = self.bound(upper, may_vary);
        // Before `*` existed, programs wrote a last bound of 1.
        let means_open = may_be_open
            && self.program.integer(lower) == Some(1)
            && self.program.integer(upper) == Some(1);
        Dimension {
            lower,
            upper: (!means_open).then_some(upper),
        }
    }

    fn bound(&mut self, written: ExprId, may_vary: bool) -> crate::typed::ExprId {
        let bound = self.integer_value(written);
        if may_vary || self.program.integer(bound).is_some() {
            return bound;
        }
        if self.ty(bound) != Type::Error {
            self.report(mistakes::varying_bound(self.span(bound)));
        }
        self.integer(1, self.span_of(written))
    }

    fn implicit_letters(&mut self, range: ExprId, declared: Declared) {
        let letter = |id| match self.spelling(self.tree.bare_name(id)?).as_bytes() {
            [letter] => Some(usize::from(letter - b'A')),
            _ => None,
        };
        let ends = match self.tree.exprs[range].kind {
            ExprKind::Binary {
                operator: Operator::Minus,
                left,
                right,
            } => letter(left).zip(letter(right)),
            _ => letter(range).zip(letter(range)),
        };
        match ends {
            Some((first, last)) if first <= last => {
                self.scope.implicit[first..=last].fill(Some(declared))
            }
            _ => self.report(mistakes::expected(
                "a letter, or a range such as `A-H`",
                self.span_of(range),
            )),
        }
    }

    fn define_constant(&mut self, name: Span, written: ExprId) {
        let variable = self.variable(name);
        let declared = self.type_of(variable, name);
        let value = self.value(written);
        let mut value = self.assignable(value, declared.ty);
        if !self.is_constant(value) {
            value = self.not_constant(value);
        }
        if let Some(length) = declared.length {
            value = self.fitted(value, length);
        }
        if self.facts[variable].role != Role::Data || self.program.variables[variable].is_dummy() {
            return self.report(duplicate_name(
                self.spelling(name),
                name,
                self.program.variables[variable].span,
            ));
        }
        self.facts[variable].role = Role::Constant(value);
    }

    fn common(&mut self, items: &'a [CommonItem]) {
        let mut block = "";
        for item in items {
            match item {
                CommonItem::Block(name) => block = name.map_or("", |name| self.spelling(name)),
                CommonItem::Member(member) => {
                    let variable = self.variable(member.name);
                    self.give_bounds(variable, member);
                    if self
                        .scope
                        .common
                        .values()
                        .any(|members| members.contains(&variable))
                    {
                        let first = self.program.variables[variable].span;
                        self.report(duplicate_name(
                            self.spelling(member.name),
                            member.name,
                            first,
                        ));
                    } else if self.may_share(variable, member.name) {
                        self.scope.common.entry(block).or_default().push(variable);
                    }
                }
            }
        }
    }

    fn declare_external(&mut self, name: Span) {
        let variable = self.variable(name);
        if self.program.variables[variable].is_dummy() {
            self.program.variables[variable].storage = Storage::Procedure;
        } else {
            self.facts[variable].role = Role::External;
        }
    }

    fn declare_intrinsic(&mut self, name: Span) {
        let variable = self.variable(name);
        if super::intrinsics::is_intrinsic(self.spelling(name)) {
            self.facts[variable].role = Role::Intrinsic;
        } else {
            self.report_missing_routine(name);
        }
    }
}
