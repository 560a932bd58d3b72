//! Lists the objects of the heap: EWVM's blocks, or all that the variables of typed code lead to.

use indexmap::IndexMap;

use super::{SHOWN_CELLS, part, part_count};
use crate::ewvm::value::Value;
use crate::machine::Machine;
use crate::typed::{Type, TypeId, Verified, live_object};

#[derive(Clone, Debug)]
pub struct Object {
    pub name: String,
    pub cells: Vec<String>,
    /// How many more it has.
    pub hidden: usize,
}

impl Object {
    pub fn contents(&self) -> String {
        match self.hidden {
            0 => self.cells.join(", "),
            hidden => format!("{}, … {hidden} more", self.cells.join(", ")),
        }
    }
}

/// By its first cell, each with the type and the number of its elements.
type Found = IndexMap<usize, (TypeId, usize)>;

impl Machine<'_> {
    /// The first `most` objects, and how many more there are.
    pub fn heap(&self, most: usize) -> (Vec<Object>, usize) {
        let Some(program) = self.typed_program() else {
            return self.blocks(most);
        };
        let found = self.reachable(program);
        let show = |(&cell, &(ty, count)): (&usize, &(TypeId, usize))| {
            let size = program.layouts.types[ty].size;
            let element =
                |index| self.show_typed(program, ty, cell + index * size, &mut { SHOWN_CELLS });
            Object {
                name: self.name_of(cell).replace(['<', '>'], ""),
                cells: (0..count.min(SHOWN_CELLS)).map(element).collect(),
                hidden: count.saturating_sub(SHOWN_CELLS),
            }
        };
        let objects = found.iter().take(most).map(show).collect();
        (objects, found.len().saturating_sub(most))
    }

    fn blocks(&self, most: usize) -> (Vec<Object>, usize) {
        let show = |(number, cells): (usize, &[u64])| Object {
            name: format!("block {number}"),
            cells: cells
                .iter()
                .take(SHOWN_CELLS)
                .map(|&bits| self.show(Value::from_bits(bits)).to_string())
                .collect(),
            hidden: cells.len().saturating_sub(SHOWN_CELLS),
        };
        let mut live = (0..self.tagged.block_count())
            .filter_map(|number| Some((number, self.tagged.block_cells(number)?)));
        let objects = live.by_ref().take(most).map(show).collect();
        (objects, live.count())
    }

    /// A breadth-first search from the stack and the globals.
    fn reachable(&self, program: &Verified) -> Found {
        let mut found = Found::new();
        for (cell, _, ty) in self.typed_cells(program) {
            self.find_objects(program, ty, cell, 1, &mut found);
        }
        let mut next = 0;
        while let Some((&cell, &(ty, count))) = found.get_index(next) {
            self.find_objects(program, ty, cell, count, &mut found);
            next += 1;
        }
        found
    }

    /// Adds each object that a row of `count` values leads to.
    fn find_objects(
        &self,
        program: &Verified,
        ty: TypeId,
        first: usize,
        count: usize,
        found: &mut Found,
    ) {
        let size = program.layouts.types[ty].size;
        let cells = (0..count).map(|index| first + index * size);
        let bits = |cell: usize| self.cells.all.get(cell).copied().unwrap_or(0);
        match program.program.types[ty] {
            Type::Pointer(target) => {
                let objects = cells.filter_map(|cell| live_object(&self.cells.all, bits(cell)));
                let in_heap = objects.filter(|&object| object >= self.cells.heap_start);
                found.extend(in_heap.map(|object| (object, (target, 1))));
            }
            Type::Dynamic(element) => {
                for array in cells.map(bits).filter(|&array| array != 0) {
                    found.insert(array as usize, (element, self.array_length(array)));
                }
            }
            Type::Array(length, element) if size > 0 => {
                self.find_objects(program, element, first, count * length as usize, found);
            }
            Type::Record(_) if size > 0 => {
                let fields = part_count(program, ty).map_or(0, |(fields, _)| fields);
                for cell in cells {
                    for (field, offset) in (0..fields).map(|index| part(program, ty, index)) {
                        self.find_objects(program, field, cell + offset, 1, found);
                    }
                }
            }
            _ => {}
        }
    }
}
