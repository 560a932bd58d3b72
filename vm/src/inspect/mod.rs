//! Reads a machine's memory for a person, whatever the dialect. Nothing here trusts what it finds.

mod heap;

use cranelift_entity::EntityRef;

pub use self::heap::Object;
use crate::assembly::Loaded;
use crate::ewvm::ORIGIN;
use crate::ewvm::value::Value;
use crate::fault::Shown;
use crate::machine::Machine;
use crate::number::printed_form;
use crate::typed::{self, FIRST_GLOBAL, RoutineId, Type, TypeId, Verified, live_object};

/// Of an array or an object, no more cells than this are shown.
const SHOWN_CELLS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Cell(usize),
    Block { number: usize, offset: usize },
}

impl Location {
    pub fn plus(self, cells: u64) -> Self {
        let cells = usize::try_from(cells).unwrap_or(usize::MAX);
        match self {
            Self::Cell(cell) => Self::Cell(cell.saturating_add(cells)),
            Self::Block { number, offset } => Self::Block {
                number,
                offset: offset.saturating_add(cells),
            },
        }
    }
}

#[derive(Clone, Debug)]
pub struct StackCell {
    /// From `gp`.
    pub index: usize,
    /// What typed code calls it.
    pub name: String,
    pub value: String,
}

impl Machine<'_> {
    fn typed_program(&self) -> Option<&Verified> {
        if let Loaded::Plc(program) = &self.executable.0 {
            Some(program)
        } else {
            None
        }
    }

    pub fn is_typed(&self) -> bool {
        self.typed_program().is_some()
    }

    fn gp(&self) -> usize {
        if self.is_typed() {
            FIRST_GLOBAL
        } else {
            ORIGIN
        }
    }

    /// The stack's cell of that index from `gp`.
    pub fn location(&self, index: i64) -> Location {
        let cell = index.saturating_add(self.gp() as i64);
        Location::Cell(usize::try_from(cell).unwrap_or(usize::MAX))
    }

    /// From `gp`.
    pub fn stack_pointer(&self) -> usize {
        self.sp.saturating_sub(self.gp())
    }

    /// For each open call and then the entry, the innermost first: its next instruction, and its `fp` from `gp`.
    pub fn calls(&self) -> impl Iterator<Item = (usize, usize)> {
        let fps = [self.fp]
            .into_iter()
            .chain(self.frames.iter().rev().map(|frame| frame.fp as usize));
        self.path().zip(fps.map(|fp| fp.saturating_sub(self.gp())))
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    fn bits(&self, at: Location) -> Option<u64> {
        match at {
            Location::Cell(cell) if cell < self.sp || cell >= self.cells.heap_start => {
                self.cells.all.get(cell).copied()
            }
            Location::Cell(_) => None,
            Location::Block { number, offset } => {
                self.tagged.block_cells(number)?.get(offset).copied()
            }
        }
    }

    /// A cell of typed code shows as an integer.
    pub fn show_cell(&self, at: Location) -> String {
        match self.bits(at) {
            None => "<no such cell>".to_owned(),
            Some(bits) if self.is_typed() => (bits as i64).to_string(),
            Some(bits) => self.show(Value::from_bits(bits)).to_string(),
        }
    }

    pub fn real_at(&self, at: Location) -> Option<f64> {
        match (self.bits(at)?, self.is_typed()) {
            (bits, true) => Some(f64::from_bits(bits)),
            (bits, false) => {
                if let Value::Number(number) = Value::from_bits(bits) {
                    Some(number)
                } else {
                    None
                }
            }
        }
    }

    pub fn integer_at(&self, at: Location) -> Option<i64> {
        if self.is_typed() {
            self.bits(at).map(|bits| bits as i64)
        } else {
            self.real_at(at).map(|number| number as i64)
        }
    }

    pub fn text_at(&self, at: Location) -> Option<String> {
        match (self.bits(at)?, self.is_typed()) {
            (bits, true) => self.typed.strings.find(bits).map(String::from_iter),
            (bits, false) => {
                if let Value::String(index) = Value::from_bits(bits) {
                    Some(String::from_utf16_lossy(self.tagged.string(index)))
                } else {
                    None
                }
            }
        }
    }

    /// Where the address in a cell leads. In typed code a dynamic array is the address of its first element.
    pub fn address_at(&self, at: Location) -> Option<Location> {
        match (self.bits(at)?, self.is_typed()) {
            (bits, true) => (bits != 0).then_some(Location::Cell(bits as usize)),
            (bits, false) => match Value::from_bits(bits) {
                Value::Stack(index) => Some(self.location(index)),
                Value::Block { number, offset } => Some(Location::Block { number, offset }),
                _ => None,
            },
        }
    }

    /// The first element of the slice in a cell, and how many it has.
    pub fn slice_at(&self, at: Location) -> Option<(Location, u64)> {
        let slice = crate::typed::Slice::from_bits(self.bits(at)?);
        Some((Location::Cell(slice.start as usize), slice.length))
    }

    /// Where the typed pointer in a cell leads, unless it is nil or disposed of.
    pub fn object_at(&self, at: Location) -> Option<Location> {
        live_object(&self.cells.all, self.bits(at)?).map(Location::Cell)
    }

    /// The topmost `most` entries of the stack, the top last. In typed code a whole variable is one entry.
    pub fn stack_cells(&self, most: usize) -> Vec<StackCell> {
        let Some(program) = self.typed_program() else {
            let (values, hidden) = self.stack(most);
            return values
                .into_iter()
                .zip(hidden..)
                .map(|(value, index)| StackCell {
                    index,
                    name: String::new(),
                    value: value.to_string(),
                })
                .collect();
        };
        let show = |(cell, name, ty): (usize, &str, _)| StackCell {
            index: cell - FIRST_GLOBAL,
            name: name.to_owned(),
            value: self.show_typed(program, ty, cell, &mut { SHOWN_CELLS }),
        };
        let mut cells: Vec<_> = self.typed_cells(program).take(most).map(show).collect();
        cells.reverse();
        cells
    }

    /// The values on the stack and the variables, from the top down, each with its cell, name and type.
    fn typed_cells<'p>(
        &self,
        program: &'p Verified,
    ) -> impl Iterator<Item = (usize, &'p str, TypeId)> {
        let declared = |base: usize, variables: &'p [typed::Declaration], offsets: &'p [usize]| {
            variables
                .iter()
                .zip(offsets)
                .rev()
                .map(move |(variable, offset)| (base + offset, variable.name.as_str(), variable.ty))
        };
        let frames = self.calls().scan(self.sp, move |end, (pc, fp)| {
            let routine = program.routine_at(pc);
            let fp = fp + FIRST_GLOBAL;
            let layout = &program.layouts.frames[routine];
            let top = std::mem::replace(end, fp);
            // A caller's arguments have become its callee's parameters.
            let own = top.checked_sub(fp + layout.whole.size)?;
            let stack = (fp + layout.whole.size..top).rev().zip(
                program
                    .stack_at(pc)
                    .skip(program.depth_at(pc).saturating_sub(own)),
            );
            Some(stack.map(|(cell, ty)| (cell, "", ty)).chain(declared(
                fp,
                &program.program.routines[routine].variables,
                &layout.offsets,
            )))
        });
        let fits = self.sp >= program.entry_fp();
        frames.flatten().chain(
            declared(
                FIRST_GLOBAL,
                &program.program.globals,
                &program.layouts.globals.offsets,
            )
            .filter(move |_| fits),
        )
    }

    /// `room` is how many more scalars may be shown.
    fn show_typed(&self, program: &Verified, ty: TypeId, cell: usize, room: &mut usize) -> String {
        let Some((count, brackets)) = part_count(program, ty) else {
            *room = room.saturating_sub(1);
            let bits = self.cells.all.get(cell).copied().unwrap_or(0);
            return match program.program.types[ty] {
                Type::Int => (bits as i64).to_string(),
                Type::Real => printed_form(f64::from_bits(bits)),
                Type::Str => Shown::text(
                    self.typed
                        .strings
                        .find(bits)
                        .unwrap_or_default()
                        .iter()
                        .copied(),
                )
                .to_string(),
                _ if bits == 0 => "nil".to_owned(),
                Type::Routine(..) => program
                    .program
                    .routines
                    .get(RoutineId::new(bits as usize))
                    .map_or("?", |routine| &routine.name)
                    .to_owned(),
                Type::Pointer(_) => live_object(&self.cells.all, bits)
                    .map_or("disposed of".to_owned(), |cell| self.name_of(cell)),
                _ => self.name_of(bits as usize),
            };
        };
        let mut shown = Vec::new();
        for (part, offset) in (0..count).map(|index| part(program, ty, index)) {
            if *room == 0 || shown.len() == SHOWN_CELLS {
                shown.push("…".to_owned());
                break;
            }
            shown.push(self.show_typed(program, part, cell + offset, room));
        }
        format!("{}{}{}", brackets[0], shown.join(", "), brackets[1])
    }

    /// What an address of typed code is called. The heap grows down, so its cells count from the end.
    fn name_of(&self, cell: usize) -> String {
        if cell >= self.cells.heap_start {
            format!("<heap {}>", self.cells.all.len().saturating_sub(cell))
        } else {
            format!("<stack {}>", cell - FIRST_GLOBAL)
        }
    }
}

/// For an array or a record, with the brackets that it is shown in.
fn part_count(program: &Verified, ty: TypeId) -> Option<(usize, [char; 2])> {
    match program.program.types[ty] {
        Type::Array(length, _) => Some((length as usize, ['[', ']'])),
        Type::Record(record) => Some((
            program.program.types.records[record].fields.len(),
            ['{', '}'],
        )),
        _ => None,
    }
}

/// Its type and its offset.
fn part(program: &Verified, ty: TypeId, index: usize) -> (TypeId, usize) {
    let types = &program.program.types;
    match types[ty] {
        Type::Record(record) => (
            types.records[record].fields[index],
            program.layouts.records[record].offsets[index],
        ),
        _ => (
            types.inner(ty),
            index * program.layouts.types[types.inner(ty)].size,
        ),
    }
}
