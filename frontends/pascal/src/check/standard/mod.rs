//! The names of the standard units. Each is made when a program first uses it.

mod arrays;
mod bytes;
mod files;
mod intrinsics;
mod reading;
mod writing;

use plc_middle::{Constant, Span};

use super::Checker;
use super::names::Entity;
use super::routines::{Body, Overload, OverloadId};
use crate::standard::{ERRORS, Meaning, Recipe, Unit};
use crate::syntax::Passing;
use crate::typed::VariableKind;
use crate::types::{Base, Heading, Known, Parameter, Shape, Ty};

impl<'a> Checker<'a> {
    pub(super) fn standard_name(&mut self, unit: Unit, key: &'a str) -> Option<Entity> {
        if let Some(entity) = self.units.made.get(&(unit, key)) {
            return entity.clone();
        }
        let entity = match unit.meanings_of(key).next() {
            Some(meaning) => Some(self.standard_entity(unit, key, meaning)),
            None if unit == Unit::System => Ty::predefined_named(key).map(Entity::Type),
            None => None,
        };
        self.units.made.insert((unit, key), entity.clone());
        entity
    }

    fn standard_entity(&mut self, unit: Unit, key: &str, meaning: Meaning) -> Entity {
        let constant = |ty, constant| Entity::Constant(ty, Known::Scalar(constant));
        match meaning {
            Meaning::Integer(value) => constant(Ty::holding(value), Constant::Int(value)),
            Meaning::Real(value) => constant(Ty::REAL, Constant::Real(value)),
            Meaning::Boolean(value) => constant(Ty::BOOLEAN, Constant::Bool(value)),
            Meaning::Char(value) => constant(Ty::CHAR, Constant::Char(value)),
            Meaning::Nil => constant(Ty::NIL, Constant::Nil),
            Meaning::Stream(number) => {
                self.facts.features.names_error_stream |= number == ERRORS;
                constant(Ty::TEXT, Constant::Int(number))
            }
            Meaning::Type(name) => Entity::Type(self.standard_type(name)),
            Meaning::Class(name) => {
                let class = self.standard_class(name);
                Entity::Type(self.types.intern(Shape::Class(class)))
            }
            Meaning::Text(text) => constant(Ty::STRING, Constant::String(text.into())),
            Meaning::Variable(name) => Entity::Variable(self.new_variable(
                name,
                Span::NONE,
                Ty::CARDINAL,
                VariableKind::Standard,
            )),
            Meaning::Routine(..) => {
                self.facts.features.asks_io_result |= key == "ioresult";
                Entity::Routines(self.standard_overloads(unit, key))
            }
            Meaning::Intrinsic(intrinsic) => Entity::Intrinsic(intrinsic),
        }
    }

    pub(super) fn standard_overloads(&mut self, unit: Unit, name: &str) -> Vec<OverloadId> {
        let mut overloads = Vec::new();
        for meaning in unit.meanings_of(name) {
            if let Meaning::Routine(signature, recipe) = meaning {
                overloads.push(self.standard_overload(signature, recipe));
            }
        }
        overloads
    }

    pub(super) fn standard_overload(&mut self, signature: &str, recipe: Recipe) -> OverloadId {
        let (parameters, result) = signature.split_once("->").unwrap_or((signature, ""));
        let parameters = parameters
            .split_whitespace()
            .map(|parameter| self.standard_parameter(parameter))
            .collect();
        let result = self.standard_type(result.trim());
        let heading = self.types.headings.push(Heading { parameters, result });
        self.overloads.push(Overload {
            heading,
            body: Body::Standard(recipe),
        })
    }

    fn standard_parameter(&mut self, written: &str) -> Parameter {
        let (name, default) = match written.split_once('=') {
            Some((name, default)) => (name, Some(default)),
            None => (written, None),
        };
        let passing = if name.starts_with('&') {
            Passing::Var
        } else {
            Passing::Const
        };
        let ty = self.standard_type(name.trim_start_matches('&'));
        let default = default.map(|default| match (ty, default.parse()) {
            (Ty::BOOLEAN, _) => Constant::Bool(default == "true"),
            (Ty::REAL, Ok(whole)) => Constant::Real(whole as f64),
            (_, Ok(integer)) => Constant::Int(integer),
            _ => Constant::String(default.into()),
        });
        Parameter {
            name: Span::NONE,
            ty,
            passing,
            default: default.map(Known::Scalar),
        }
    }

    /// A predefined type, an open or a dynamic array of one, `flags`, `charset`, or nothing.
    fn standard_type(&mut self, name: &str) -> Ty {
        if let Some(element) = name.strip_suffix("[]") {
            let element = self.standard_type(element);
            return self.types.intern(Shape::Open(element));
        }
        if let Some(element) = name.strip_prefix("[]") {
            let element = self.standard_type(element);
            return self.types.intern(Shape::Dynamic(element));
        }
        if name == "charset" {
            return self.types.intern(Shape::Set(Ty::CHAR));
        }
        if name == "flags" {
            let flag = self.types.subrange(Base::Integer, 0, 1);
            return self.types.intern(Shape::Set(flag));
        }
        Ty::predefined_named(name).unwrap_or(Ty::VOID)
    }
}
