//! Finds a running program's variables, and their parts, in the terms of its source. `library/cells.ir`
//! and `library/strings.ir` describe what EWVM's code makes of them.

mod show;

use plc_middle::{Dimension, Form, Look, Type, TypeId};
use plc_vm::{Location, Machine};

pub use self::show::Scalar;
use crate::debug::{DebugTable, VariableInfo};
use crate::legalise::{HEADER_CELLS, LENGTH_SUFFIX};

/// A variable, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable<'a> {
    pub location: Location,
    ty: TypeId,
    form: &'a Form,
    /// For a slice, or for a run of cells within a flat array, how many elements there are.
    run: Option<u64>,
    dimensions: &'a [Dimension],
}

/// The elements of an array, as the IR has them.
#[derive(Clone, Copy)]
struct Extent {
    first: i64,
    length: u64,
    start: Location,
}

impl<'a> Variable<'a> {
    fn new(location: Location, ty: TypeId, form: &'a Form) -> Self {
        Self {
            location,
            ty,
            form,
            run: None,
            dimensions: &[],
        }
    }

    /// The number of a member of its enumeration.
    pub fn member(self, name: &str) -> Option<i64> {
        let mut form = self.form;
        if let Form::Set(members) = form {
            form = members;
        }
        let Form::Named(members) = form else {
            return None;
        };
        let found = members
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|&(_, value)| value)
    }

    /// How many subscripts it takes at once.
    pub fn rank(self) -> usize {
        self.dimensions.len().max(1)
    }
}

fn form_of(look: Option<&Look>) -> &Form {
    look.map_or(&Form::Plain, |look| &look.form)
}

impl DebugTable {
    /// The source's variables in the call of that number, the innermost being 0.
    pub fn locals(&self, machine: &Machine<'_>, call: usize) -> Vec<(&str, Variable<'_>)> {
        let (instruction, fp) = machine.calls().nth(call).unwrap_or_default();
        let routine = self.routine(instruction);
        if routine.is_library {
            return Vec::new();
        }
        self.named(machine, fp, &routine.variables)
    }

    pub fn global_variables(&self, machine: &Machine<'_>) -> Vec<(&str, Variable<'_>)> {
        self.named(machine, 0, &self.globals)
    }

    fn named<'a>(
        &'a self,
        machine: &Machine<'_>,
        fp: usize,
        all: &'a [VariableInfo],
    ) -> Vec<(&'a str, Variable<'a>)> {
        let is_shown = |variable: &&VariableInfo| {
            !variable.name.is_empty() && *form_of(variable.look.as_deref()) != Form::Hidden
        };
        let locate = |variable: &'a VariableInfo| {
            (
                variable.name.as_str(),
                self.locate(machine, fp, variable, all),
            )
        };
        all.iter().filter(is_shown).map(locate).collect()
    }

    /// A reference stands for what it leads to, and so does a box.
    fn locate<'a>(
        &'a self,
        machine: &Machine<'_>,
        fp: usize,
        info: &'a VariableInfo,
        all: &[VariableInfo],
    ) -> Variable<'a> {
        let look = info.look.as_deref();
        let own = Variable::new(info.place.location(machine, fp), info.ty, form_of(look));
        let length_beside = || {
            let is_length =
                |other: &&VariableInfo| other.name.strip_suffix(LENGTH_SUFFIX) == Some(&info.name);
            let length = all.iter().find(is_length)?;
            machine.integer_at(length.place.location(machine, fp))
        };
        let mut found = if self.types.is_slice(own.ty) {
            let elements = if machine.is_typed() {
                machine.slice_at(own.location)
            } else {
                let length = length_beside().map(|length| length as u64);
                machine.address_at(own.location).zip(length)
            };
            let (location, length) = elements.unwrap_or((own.location, 0));
            Variable {
                run: Some(length),
                ..Variable::new(location, self.types.inner(own.ty), own.form)
            }
        } else if self.types.is_ref(own.ty) || look.is_some_and(|look| look.is_boxed) {
            self.target(machine, own).unwrap_or(own)
        } else {
            own
        };
        found.dimensions = look.map_or(&[], |look| &look.dimensions);
        found
    }

    /// What a reference or a pointer leads to.
    pub fn target<'a>(&self, machine: &Machine<'_>, pointer: Variable<'a>) -> Option<Variable<'a>> {
        let location = match self.types[pointer.ty] {
            Type::Ref(_) => machine.address_at(pointer.location)?,
            Type::Pointer(_) if machine.is_typed() => machine.object_at(pointer.location)?,
            Type::Pointer(_) => {
                let handle = machine.address_at(pointer.location)?;
                let header = machine.address_at(handle)?;
                machine.address_at(header)?.plus(1)
            }
            _ => return None,
        };
        let mut ty = self.types.inner(pointer.ty);
        // A record of one nameless field is there only to let the type recur.
        if let (Type::Record(record), &[only]) = (&self.types[ty], self.types.fields(ty))
            && self.types.records[*record].field_names.is_empty()
        {
            ty = only;
        }
        Some(Variable::new(location, ty, pointer.form))
    }

    /// None for anything but a record.
    pub fn fields(&self, whole: Variable<'_>) -> Vec<(&str, Variable<'_>)> {
        let Type::Record(record) = self.types[whole.ty] else {
            return Vec::new();
        };
        let record = &self.types.records[record];
        let field = |(index, &ty): (usize, &TypeId)| {
            let location = whole.location.plus(self.types.offset(whole.ty, index));
            let name = record.field_names.get(index).map_or("", String::as_str);
            let form = record.field_forms.get(index).unwrap_or(&Form::Plain);
            (name, Variable::new(location, ty, form))
        };
        record.fields.iter().enumerate().map(field).collect()
    }

    fn extent(&self, machine: &Machine<'_>, array: Variable<'_>) -> Option<Extent> {
        let length_at = |cell| machine.integer_at(cell).map(|length| length as u64);
        let (first, length, start) =
            match (&self.types[array.ty], machine.address_at(array.location)) {
                _ if let Some(length) = array.run => (0, length, array.location),
                (&Type::Array { first, length, .. }, _) => (first, length, array.location),
                (Type::Dynamic(_), Some(start @ Location::Cell(cell))) => {
                    (0, length_at(Location::Cell(cell - 1))?, start)
                }
                (Type::Dynamic(_), Some(block)) => {
                    (0, length_at(block)?, block.plus(HEADER_CELLS as u64))
                }
                (Type::Dynamic(_), None) => (0, 0, array.location),
                _ => return None,
            };
        Some(Extent {
            first,
            length,
            start,
        })
    }

    /// How many of the IR's elements one of the source's takes, in a flat array.
    fn width(array: Variable<'_>) -> u64 {
        match *array.form {
            Form::Text(Some(length)) => length.max(1),
            _ => 1,
        }
    }

    /// The first index of an array and how many elements it has, taken in the order of storage.
    /// None for anything that the source does not see as an array.
    pub fn indexes(&self, machine: &Machine<'_>, array: Variable<'_>) -> Option<(i64, u64)> {
        if self.is_set(array) || Self::is_text(array) {
            return None;
        }
        let extent = self.extent(machine, array)?;
        let length = extent.length / Self::width(array);
        let declared = array.dimensions.iter().map(|dimension| dimension.length);
        Some(
            match (array.dimensions, declared.product::<Option<u64>>()) {
                ([], _) => (extent.first, length),
                ([only], declared) => (only.first, length.min(declared.unwrap_or(length))),
                (_, declared) => (1, length.min(declared.unwrap_or(length))),
            },
        )
    }

    /// By one index for each dimension, or by one of those that [`Self::indexes`] gives.
    pub fn element<'a>(
        &self,
        machine: &Machine<'_>,
        array: Variable<'a>,
        subscripts: &[i64],
    ) -> Option<Variable<'a>> {
        let (first, length) = self.indexes(machine, array)?;
        let position = match *subscripts {
            [index] => u64::try_from(index.checked_sub(first)?).ok()?,
            _ => column_major(array.dimensions, subscripts)?,
        };
        if position >= length {
            return None;
        }
        let start = self.extent(machine, array)?.start;
        if let Form::Text(Some(width)) = *array.form {
            return Some(Variable {
                run: Some(width),
                ..Variable::new(start.plus(position * width), array.ty, array.form)
            });
        }
        let ty = self.types.inner(array.ty);
        let offset = position.saturating_mul(self.types.cells(ty));
        Some(Variable::new(start.plus(offset), ty, array.form))
    }

    fn is_set(&self, variable: Variable<'_>) -> bool {
        matches!(variable.form, Form::Set(_))
            && matches!(
                self.types[variable.ty],
                Type::Array {
                    element: TypeId::INT,
                    ..
                }
            )
    }

    fn is_text(variable: Variable<'_>) -> bool {
        matches!(variable.form, Form::Text(_)) && variable.dimensions.is_empty()
    }
}

fn column_major(dimensions: &[Dimension], subscripts: &[i64]) -> Option<u64> {
    if dimensions.len() != subscripts.len() {
        return None;
    }
    let mut position = 0u64;
    for (dimension, subscript) in dimensions.iter().zip(subscripts).rev() {
        let offset = u64::try_from(subscript.checked_sub(dimension.first)?).ok()?;
        if dimension.length.is_some_and(|length| offset >= length) {
            return None;
        }
        let outer = position.checked_mul(dimension.length.unwrap_or(0))?;
        position = outer.checked_add(offset)?;
    }
    Some(position)
}
