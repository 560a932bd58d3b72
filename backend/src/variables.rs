//! Reads a running program's variables in the terms of its source. `library/cells.ir` and
//! `library/strings.ir` describe what EWVM's code makes of them.

use plc_middle::{Type, TypeId};
use plc_vm::{Location, Machine, printed_form};

use crate::debug::{DebugTable, Place, VariableInfo};
use crate::legalise::{HEADER_CELLS, LENGTH_SUFFIX};

/// The most scalars that are shown of one value, and the most characters of a string.
const SHOWN_SCALARS: usize = 60;
const SHOWN_CHARACTERS: usize = 200;

/// A variable, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub location: Location,
    ty: TypeId,
    /// For the elements of a slice, how many there are.
    length: u64,
}

impl Variable {
    fn new(location: Location, ty: TypeId) -> Self {
        Self {
            location,
            ty,
            length: 0,
        }
    }
}

impl DebugTable {
    /// The variables that have names in the call of that number, the innermost being 0; then the globals.
    pub fn variables(&self, machine: &Machine<'_>, call: usize) -> [Vec<(&str, Variable)>; 2] {
        let (instruction, fp) = machine.calls().nth(call).unwrap_or_default();
        [&self.routine(instruction).variables, &self.globals].map(|all| {
            let named = all.iter().filter(|variable| !variable.name.is_empty());
            named
                .map(|variable| {
                    (
                        variable.name.as_str(),
                        self.locate(machine, fp, variable, all),
                    )
                })
                .collect()
        })
    }

    /// A reference stands for what it leads to.
    fn locate(
        &self,
        machine: &Machine<'_>,
        fp: usize,
        variable: &VariableInfo,
        all: &[VariableInfo],
    ) -> Variable {
        let location_of = |variable: &VariableInfo| {
            machine.location(match variable.place {
                Place::Frame(offset) => fp as i64 + offset,
                place => place.cell() as i64,
            })
        };
        let own = Variable::new(location_of(variable), variable.ty);
        if !self.types.is_slice(own.ty) {
            let target = self.types.is_ref(own.ty).then(|| self.target(machine, own));
            return target.flatten().unwrap_or(own);
        }
        let elements = if machine.is_typed() {
            machine.slice_at(own.location)
        } else {
            let has_length = |other: &&VariableInfo| {
                other.name.strip_suffix(LENGTH_SUFFIX) == Some(&variable.name)
            };
            let length = all
                .iter()
                .find(has_length)
                .and_then(|length| machine.integer_at(location_of(length)));
            machine
                .address_at(own.location)
                .zip(length.map(|length| length as u64))
        };
        let (location, length) = elements.unwrap_or((own.location, 0));
        Variable {
            location,
            ty: self.types.inner(own.ty),
            length,
        }
    }

    /// What a reference or a pointer leads to.
    pub fn target(
        &self,
        machine: &Machine<'_>,
        Variable { location, ty, .. }: Variable,
    ) -> Option<Variable> {
        let location = match self.types[ty] {
            Type::Ref(_) => machine.address_at(location)?,
            Type::Pointer(_) if machine.is_typed() => machine.object_at(location)?,
            Type::Pointer(_) => machine
                .address_at(machine.address_at(machine.address_at(location)?)?)?
                .plus(1),
            _ => return None,
        };
        Some(Variable::new(location, self.types.inner(ty)))
    }

    pub fn field(&self, whole: Variable, name: &str) -> Option<Variable> {
        let Type::Record(record) = self.types[whole.ty] else {
            return None;
        };
        let names = &self.types.records[record].field_names;
        let index = names
            .iter()
            .position(|own| own == name)
            .or_else(|| names.iter().position(|own| own.eq_ignore_ascii_case(name)))?;
        Some(self.nth_field(whole, index))
    }

    fn nth_field(&self, whole: Variable, index: usize) -> Variable {
        let location = whole.location.plus(self.types.offset(whole.ty, index));
        Variable::new(location, self.types.fields(whole.ty)[index])
    }

    /// The first index of an array, how many elements it has, and where they start.
    fn extent(
        &self,
        machine: &Machine<'_>,
        Variable {
            location,
            ty,
            length: slice_length,
        }: Variable,
    ) -> Option<(i64, u64, Location)> {
        let length = |at| machine.integer_at(at).map(|length| length as u64);
        match (&self.types[ty], machine.address_at(location)) {
            (&Type::Array { first, length, .. }, _) => Some((first, length, location)),
            (Type::Dynamic(_), Some(start @ Location::Cell(cell))) => {
                Some((0, length(Location::Cell(cell - 1))?, start))
            }
            (Type::Dynamic(_), Some(block)) => {
                Some((0, length(block)?, block.plus(HEADER_CELLS as u64)))
            }
            (Type::Slice(_), _) => Some((0, slice_length, location)),
            (Type::Dynamic(_), None) => Some((0, 0, location)),
            _ => None,
        }
    }

    pub fn element(&self, machine: &Machine<'_>, array: Variable, index: i64) -> Option<Variable> {
        let (first, length, start) = self.extent(machine, array)?;
        let ty = self.types.inner(array.ty);
        let position = u64::try_from(index.checked_sub(first)?)
            .ok()
            .filter(|&position| position < length)?;
        let offset = position.saturating_mul(self.types.cells(ty));
        Some(Variable::new(start.plus(offset), ty))
    }

    pub fn show(&self, machine: &Machine<'_>, variable: Variable) -> String {
        self.show_within(machine, variable, &mut { SHOWN_SCALARS })
            .unwrap_or_else(|| "?".to_owned())
    }

    fn show_within(
        &self,
        machine: &Machine<'_>,
        variable: Variable,
        room: &mut usize,
    ) -> Option<String> {
        *room = room.saturating_sub(1);
        let at = variable.location;
        let mut parts = Vec::new();
        Some(match self.types[variable.ty] {
            Type::Int => machine.integer_at(at)?.to_string(),
            Type::Real => printed_form(machine.real_at(at)?),
            Type::Bool => (machine.integer_at(at)? != 0).to_string(),
            Type::Char => format!("{:?}", char::from_u32(machine.integer_at(at)? as u32)?),
            Type::String => {
                let text = machine
                    .text_at(at)
                    .unwrap_or_else(|| text_of_block(machine, at));
                format!(
                    "{:?}{}",
                    String::from_iter(text.chars().take(SHOWN_CHARACTERS)),
                    if text.chars().nth(SHOWN_CHARACTERS).is_some() {
                        "…"
                    } else {
                        ""
                    }
                )
            }
            Type::Record(record) => {
                let names = &self.types.records[record].field_names;
                for index in 0..self.types.fields(variable.ty).len() {
                    let value = if *room == 0 {
                        "…".to_owned()
                    } else {
                        self.show_within(machine, self.nth_field(variable, index), room)?
                    };
                    parts.push(
                        names
                            .get(index)
                            .map_or(value.clone(), |name| format!("{name} = {value}")),
                    );
                }
                format!("{{{}}}", parts.join(", "))
            }
            Type::Array { .. } | Type::Dynamic(_) | Type::Slice(_) => {
                let (first, length, _) = self.extent(machine, variable)?;
                for index in 0..length as i64 {
                    if *room == 0 {
                        parts.push(format!("… {} more", length as i64 - index));
                        break;
                    }
                    parts.push(self.show_within(
                        machine,
                        self.element(machine, variable, first + index)?,
                        room,
                    )?);
                }
                format!("[{}]", parts.join(", "))
            }
            _ if machine.integer_at(at) == Some(0) => "nil".to_owned(),
            Type::Function(_) => "<a routine>".to_owned(),
            _ if !machine.is_typed() && machine.address_at(at).is_none() => return None,
            _ => match self.target(machine, variable) {
                // One level shows what a pointer is for, without following a list to its end.
                Some(target) if *room + 1 == SHOWN_SCALARS => {
                    format!("→ {}", self.show_within(machine, target, room)?)
                }
                Some(_) => "→ …".to_owned(),
                None => "<disposed of>".to_owned(),
            },
        })
    }
}

fn text_of_block(machine: &Machine<'_>, at: Location) -> String {
    let Some(block) = machine.address_at(at) else {
        return String::new();
    };
    let places = (0..machine.integer_at(block).unwrap_or(0) as u64).take(SHOWN_CHARACTERS + 1);
    places
        .map_while(|place| char::from_u32(machine.integer_at(block.plus(place + 2))? as u32))
        .collect()
}
