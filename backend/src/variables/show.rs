//! A variable's value, as text and as something to compute with.

use plc_middle::{Form, Look, Type};
use plc_vm::{Location, Machine, printed_form};

use super::Variable;
use crate::debug::DebugTable;

/// The most scalars that are shown of one value, and the most characters of a string.
const SHOWN_SCALARS: usize = 60;
const SHOWN_CHARACTERS: usize = 200;
/// The cells of a string's block on EWVM that come before its characters.
const TEXT_HEADER_CELLS: u64 = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Integer(i64),
    Real(f64),
    Truth(bool),
    /// A character is a string of one.
    Text(String),
    /// A pointer, by what it leads to; none for nil.
    Pointer(Option<Location>),
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => f.write_str(&printed_form(*real)),
            Self::Truth(truth) => write!(f, "{truth}"),
            Self::Text(text) => {
                let shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
                let rest = if shown.len() < text.len() { "…" } else { "" };
                write!(f, "{shown:?}{rest}")
            }
            Self::Pointer(None) => f.write_str("nil"),
            Self::Pointer(Some(_)) => f.write_str("→ …"),
        }
    }
}

impl DebugTable {
    /// None for an array, a record or a set.
    pub fn scalar(&self, machine: &Machine<'_>, variable: Variable<'_>) -> Option<Scalar> {
        let at = variable.location;
        Some(match self.types[variable.ty] {
            Type::Int => Scalar::Integer(machine.integer_at(at)?),
            Type::Real => Scalar::Real(machine.real_at(at)?),
            Type::Bool => Scalar::Truth(machine.integer_at(at)? != 0),
            Type::Char => Scalar::Text(characters(machine, at, 1)),
            Type::String => Scalar::Text(
                machine
                    .text_at(at)
                    .unwrap_or_else(|| text_of_block(machine, at)),
            ),
            Type::Pointer(_) => {
                Scalar::Pointer(self.target(machine, variable).map(|target| target.location))
            }
            _ if Self::is_text(variable) => {
                let extent = self.extent(machine, variable)?;
                let length = match *variable.form {
                    Form::Text(Some(declared)) => declared.min(extent.length),
                    _ => extent.length,
                };
                Scalar::Text(characters(machine, extent.start, length))
            }
            _ => return None,
        })
    }

    pub fn show(&self, machine: &Machine<'_>, variable: Variable<'_>) -> String {
        self.show_within(machine, variable, &mut { SHOWN_SCALARS })
            .unwrap_or_else(|| "?".to_owned())
    }

    /// `room` is how many more scalars may be shown.
    fn show_within(
        &self,
        machine: &Machine<'_>,
        variable: Variable<'_>,
        room: &mut usize,
    ) -> Option<String> {
        let is_outermost = *room == SHOWN_SCALARS;
        *room = room.saturating_sub(1);
        let at = variable.location;
        Some(match self.types[variable.ty] {
            Type::Int => spell(machine.integer_at(at)?, variable.form),
            Type::Char => spell(machine.integer_at(at)?, &Form::Character),
            Type::Real if *variable.form == Form::Single => {
                let shortest = (machine.real_at(at)? as f32).to_string();
                printed_form(shortest.parse().ok()?)
            }
            Type::Record(_) => self.show_record(machine, variable, room)?,
            _ if self.is_set(variable) => self.show_set(machine, variable)?,
            _ if self.indexes(machine, variable).is_some() => {
                self.show_array(machine, variable, room)?
            }
            Type::Pointer(_) | Type::Ref(_) | Type::Function(_)
                if machine.integer_at(at) == Some(0) =>
            {
                "nil".to_owned()
            }
            Type::Function(_) => "<a routine>".to_owned(),
            Type::Pointer(_) | Type::Ref(_) => match self.target(machine, variable) {
                // One level shows what a pointer is for, without following a list to its end.
                Some(target) if is_outermost => {
                    format!("→ {}", self.show_within(machine, target, room)?)
                }
                Some(_) => "→ …".to_owned(),
                None if !machine.is_typed() && machine.address_at(at).is_none() => return None,
                None => "<disposed of>".to_owned(),
            },
            _ => self.scalar(machine, variable)?.to_string(),
        })
    }

    fn show_record(
        &self,
        machine: &Machine<'_>,
        record: Variable<'_>,
        room: &mut usize,
    ) -> Option<String> {
        let mut parts = Vec::new();
        for (name, field) in self.fields(record) {
            let value = match *room {
                0 => "…".to_owned(),
                _ => self.show_within(machine, field, room)?,
            };
            parts.push(match name {
                "" => value,
                name => format!("{name} = {value}"),
            });
        }
        Some(format!("{{{}}}", parts.join(", ")))
    }

    fn show_array(
        &self,
        machine: &Machine<'_>,
        array: Variable<'_>,
        room: &mut usize,
    ) -> Option<String> {
        let (first, length) = self.indexes(machine, array)?;
        let mut parts = Vec::new();
        for position in 0..length {
            if *room == 0 {
                parts.push(format!("… {} more", length - position));
                break;
            }
            let element = self.element(machine, array, &[first + position as i64])?;
            parts.push(self.show_within(machine, element, room)?);
        }
        Some(format!("[{}]", parts.join(", ")))
    }

    /// Three or more members in a row show as a range.
    fn show_set(&self, machine: &Machine<'_>, set: Variable<'_>) -> Option<String> {
        let Form::Set(form) = set.form else {
            return None;
        };
        let mut members = Vec::new();
        for word in 0..self.types.cells(set.ty) {
            let bits = machine.integer_at(set.location.plus(word))?;
            let present = (0..Look::SET_WORD_BITS).filter(|bit| bits >> bit & 1 == 1);
            members.extend(present.map(|bit| (word * Look::SET_WORD_BITS + bit) as i64));
        }
        let mut parts = Vec::new();
        for run in members.chunk_by(|one, next| one + 1 == *next) {
            match *run {
                [low, _, .., high] => {
                    parts.push(format!("{}..{}", spell(low, form), spell(high, form)))
                }
                _ => parts.extend(run.iter().map(|&member| spell(member, form))),
            }
        }
        Some(format!("[{}]", parts.join(", ")))
    }
}

fn spell(ordinal: i64, form: &Form) -> String {
    match form {
        Form::Named(members)
            if let Some((name, _)) = members.iter().find(|member| member.1 == ordinal) =>
        {
            name.clone()
        }
        Form::Character if let Some(character) = character_of(ordinal) => format!("{character:?}"),
        Form::Truth => (ordinal != 0).to_string(),
        _ => ordinal.to_string(),
    }
}

fn character_of(code: i64) -> Option<char> {
    char::from_u32(u32::try_from(code).ok()?)
}

fn characters(machine: &Machine<'_>, first: Location, count: u64) -> String {
    (0..count)
        .map_while(|position| character_of(machine.integer_at(first.plus(position))?))
        .collect()
}

fn text_of_block(machine: &Machine<'_>, at: Location) -> String {
    let Some(block) = machine.address_at(at) else {
        return String::new();
    };
    let length = machine.integer_at(block).unwrap_or(0) as u64;
    characters(machine, block.plus(TEXT_HEADER_CELLS), length)
}
