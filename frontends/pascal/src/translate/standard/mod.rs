//! The names of the standard units. Each is made when a program first uses it.

mod arrays;
mod format;
mod intrinsics;
mod reading;
mod recipes;
mod table;
mod writing;

use plc_middle::{Constant, Span};

pub(super) use self::intrinsics::Intrinsic;
pub(super) use self::recipes::Recipe;
use self::table::Meaning;
use super::Translator;
use super::names::Entity;
use super::routines::{Body, Routine};
use super::variables::{Home, Role, Variable};
use crate::syntax::Passing;
use crate::types::{Base, Excess, Heading, Known, Ordinal, Parameter, Shape, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumString, strum::IntoStaticStr)]
#[strum(ascii_case_insensitive)]
pub(super) enum Unit {
    System,
    SysUtils,
    Math,
    Crt,
}

impl Unit {
    pub(super) fn named(name: &str) -> Option<Self> {
        name.parse().ok()
    }

    pub(super) fn name(self) -> &'static str {
        self.into()
    }

    /// An entry may have several names.
    fn entries(self) -> impl Iterator<Item = (&'static str, Meaning)> {
        table::of(self)
            .iter()
            .flat_map(|&(names, meaning)| names.split(' ').map(move |name| (name, meaning)))
    }
}

/// Editors' templates put these under `uses`.
pub(super) fn is_empty_unit(name: &str) -> bool {
    [
        "classes",
        "strutils",
        "types",
        "dos",
        "dateutils",
        "cthreads",
        "cwstring",
    ]
    .contains(&name)
}

pub(super) fn unit_of(name: &str) -> Option<Unit> {
    [Unit::SysUtils, Unit::Math, Unit::Crt]
        .into_iter()
        .find(|unit| {
            unit.entries()
                .any(|(own, _)| own.eq_ignore_ascii_case(name))
        })
}

pub(super) fn names<'a>(units: &'a [Unit]) -> impl Iterator<Item = &'a str> {
    let entries = units
        .iter()
        .flat_map(|unit| unit.entries().map(|(name, _)| name));
    entries
        .chain(Ty::predefined().map(|(name, _)| name))
        .map(|name| -> &'a str { name })
}

impl<'a> Translator<'a> {
    pub(super) fn name_in(&mut self, unit: Unit, key: &'a str) -> Option<Entity> {
        if let Some(entity) = self.standard.get(&(unit, key)) {
            return entity.clone();
        }
        let predefined = || {
            Ty::predefined()
                .find(|&(name, _)| unit == Unit::System && name == key)
                .map(|(_, ty)| Entity::Type(ty))
        };
        let meaning = unit
            .entries()
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map(|(_, meaning)| meaning);
        let constant = |ty, constant| Entity::Constant(ty, Known::Scalar(constant));
        let entity = meaning.map(|meaning| match meaning {
            Meaning::Integer(value) => constant(Ty::holding(value), Constant::Int(value)),
            Meaning::Real(value) => constant(Ty::REAL, Constant::Real(value)),
            Meaning::Boolean(value) => constant(Ty::BOOLEAN, Constant::Bool(value)),
            Meaning::Char(value) => constant(Ty::CHAR, Constant::Char(value)),
            Meaning::Nil => constant(Ty::NIL, Constant::Nil),
            Meaning::Stream(number) => constant(Ty::TEXT, Constant::Int(number)),
            Meaning::Type(name) => Entity::Type(self.standard_type(name)),
            Meaning::Intrinsic(intrinsic) => Entity::Intrinsic(intrinsic),
            Meaning::Routine(..) => self.standard_routines(unit, key),
            Meaning::Variable(name) => {
                let (home, owner) = (
                    Home::Global(self.library.link_global(self.ir.module, name)),
                    plc_middle::FunctionId::ENTRY,
                );
                let variable = Variable {
                    ty: Ty::CARDINAL,
                    home,
                    role: Role::Plain,
                    owner,
                    symbol: None,
                    counting: None,
                    is_set: true,
                };
                Entity::Variable(self.variables.push(variable))
            }
        });
        self.standard
            .entry((unit, key))
            .or_insert(entity.or_else(predefined))
            .clone()
    }

    fn standard_routines(&mut self, unit: Unit, key: &str) -> Entity {
        let entries = unit
            .entries()
            .filter(|(name, _)| name.eq_ignore_ascii_case(key));
        let overloads = entries.filter_map(|(_, meaning)| {
            let Meaning::Routine(signature, recipe) = meaning else {
                return None;
            };
            let (parameters, result) = signature.split_once("->").unwrap_or((signature, ""));
            let parameters = parameters
                .split_whitespace()
                .map(|parameter| self.standard_parameter(parameter))
                .collect();
            let heading = Heading {
                parameters,
                result: self.standard_type(result.trim()),
            };
            Some(self.routines.push(Routine {
                heading: self.types.headings.push(heading),
                body: Body::Standard(recipe),
            }))
        });
        Entity::Routines(overloads.collect())
    }

    /// `type`, `&type` for a variable, or `type=default`
    fn standard_parameter(&mut self, written: &str) -> Parameter {
        let (name, default) = written
            .split_once('=')
            .map_or((written, None), |(name, default)| (name, Some(default)));
        let ty = self.standard_type(name.trim_start_matches('&'));
        let default = default.map(|default| match (ty, default.parse()) {
            (Ty::BOOLEAN, _) => Constant::Bool(default == "true"),
            (Ty::REAL, Ok(whole)) => Constant::Real(whole as f64),
            (_, Ok(integer)) => Constant::Int(integer),
            _ => Constant::String(default.into()),
        });
        let passing = if name.starts_with('&') {
            Passing::Var
        } else {
            Passing::Const
        };
        Parameter {
            name: Span::NONE,
            ty,
            passing,
            default: default.map(Known::Scalar),
        }
    }

    /// A predefined type, `type[]` for an open array of one, `flags`, or nothing.
    fn standard_type(&mut self, name: &str) -> Ty {
        if let Some(element) = name.strip_suffix("[]") {
            let element = self.standard_type(element);
            return self.types.intern(Shape::Open(element));
        }
        if name == "flags" {
            let flag = self.types.intern(Shape::Ordinal(Ordinal {
                base: Base::Integer,
                low: 0,
                high: 1,
                excess: Excess::Trapped,
            }));
            return self.types.intern(Shape::Set(flag));
        }
        Ty::predefined()
            .find(|&(own, _)| own == name)
            .map_or(Ty::VOID, |(_, ty)| ty)
    }
}

pub(crate) fn standard_names() -> impl Iterator<Item = &'static str> {
    [Unit::System, Unit::SysUtils, Unit::Math, Unit::Crt]
        .into_iter()
        .flat_map(table::of)
        .flat_map(|(names, _)| names.split(' '))
}
