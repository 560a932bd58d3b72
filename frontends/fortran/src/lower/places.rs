//! Loads and stores of variables, elements and substrings.
//!
//! Arrays are column-major, so the first subscript has the smallest stride:
//!
//! ```text
//! REAL A(3, 0:9)      A(I, J) is cell (I - 1) + 3 * J
//! ```

use plc_middle::{ExprId as Code, LocalId, Mode, Op, Operand};

use super::homes::{Address, Bounds, Home, Layout};
use super::{Lowerer, Number};
use crate::typed::{ExprId, Place, Storage, Substring, Type};

/// A longer string is padded by the library, so that the code stays small.
const LONGEST_PADDING: i64 = 80;

impl Lowerer<'_> {
    /// Of the place's first cell, or of the string that holds it.
    pub(super) fn address(&mut self, place: &Place) -> Code {
        let home = self.home(place.variable);
        if home.layout == Layout::Whole {
            return self.ir.value(home.address);
        }
        let index = self.first_cell(place, &home);
        self.cell(&home, index)
    }

    pub(super) fn cell(&mut self, home: &Home, index: impl Operand) -> Code {
        // Within a run of cells of its own, each subscript has had its check.
        let is_checked = matches!(home.layout, Layout::Vector { .. })
            || matches!(home.address, Address::Within(_));
        self.ir.index(home.address, index, is_checked)
    }

    /// The index in its home of an element's first cell.
    pub(super) fn first_cell(&mut self, place: &Place, home: &Home) -> Code {
        match (home.layout, &place.subscripts[..]) {
            (Layout::Vector { .. }, &[only]) => self.value(only),
            (Layout::Vector { lower: start } | Layout::Cells { start }, []) => self.ir.value(start),
            (Layout::Cells { start }, subscripts) => {
                let element = self.element(subscripts, &home.bounds);
                let cells = self.element_cells(place, home);
                let offset = self.product(element, cells);
                self.sum(offset, start)
            }
            _ => unreachable!("the checker gives an array one subscript for each dimension"),
        }
    }

    pub(super) fn element_cells(&self, place: &Place, home: &Home) -> Number {
        let known = self.program.variables[place.variable].element_cells();
        home.length.unwrap_or(Number::Known(known.unwrap_or(1)))
    }

    /// Its place in the order of storage, by Horner's rule.
    fn element(&mut self, subscripts: &[ExprId], bounds: &[Bounds]) -> Code {
        let subscript = self.value(subscripts[0]);
        let within = self.at(self.program.exprs[subscripts[0]].span, |this| {
            this.offset(subscript, bounds[0])
        });
        if subscripts.len() == 1 {
            return within;
        }
        let outer = self.element(&subscripts[1..], &bounds[1..]);
        let extent = self.extent(bounds[0]);
        let skipped = self.product(outer, extent);
        self.sum(within, skipped)
    }

    /// How far a subscript is from its lower bound.
    pub(super) fn offset(&mut self, subscript: Code, bounds: Bounds) -> Code {
        let checked = match (bounds.lower, bounds.upper) {
            (Number::Known(low), Some(Number::Known(high))) if low <= high => {
                self.ir.folded(Op::Check { low, high }, (subscript,))
            }
            (lower, Some(upper)) => self.runtime("subscript", (subscript, lower, upper)),
            // The slice has a check of its own.
            (_, None) => subscript,
        };
        self.difference(checked, bounds.lower)
    }

    pub(super) fn extent(&mut self, bounds: Bounds) -> Code {
        let before = self.difference(bounds.lower, 1);
        self.difference(bounds.upper.unwrap_or(bounds.lower), before)
    }

    /// A slice of all the cells of the home, and the index in the home of the first.
    fn all_cells(&mut self, home: &Home) -> (Code, i64) {
        match (home.address, home.layout) {
            (Address::Within(slice), _) => (self.ir.value(slice), 0),
            (address, Layout::Vector { lower }) => (self.ir.slice(address), lower),
            (address, _) => (self.ir.slice(address), 0),
        }
    }

    /// A slice from the cell with this index to the end of the storage.
    pub(super) fn rest_from(&mut self, home: &Home, index: Code) -> Code {
        let (cells, first) = self.all_cells(home);
        if self.ir.body.ordinal(index) == Some(first) {
            return cells;
        }
        let (again, _) = self.all_cells(home);
        let count = self.ir.op(Op::SliceLength, (again,));
        let last = self.sum(count, first - 1);
        self.ir.subslice(cells, first, index, last)
    }

    /// What an array or an element lends to a dummy array.
    pub(super) fn lent_cells(&mut self, place: &Place) -> Code {
        let home = self.home(place.variable);
        let index = self.first_cell(place, &home);
        self.rest_from(&home, index)
    }

    /// The same for characters, with the length of the string.
    pub(super) fn lent_characters(&mut self, place: &Place) -> (Code, Code) {
        let home = self.home(place.variable);
        let length = self.element_cells(place, &home);
        let start = self.first_cell(place, &home);
        let Some(substring) = place.substring else {
            return (self.rest_from(&home, start), self.ir.value(length));
        };
        let start = self.number(start);
        let (first, last) = self.substring_bounds(substring, length);
        let length = self.runtime("substring_length", (first, last, length));
        let length = self.number(length);
        let skipped = self.runtime("substring_offset", (first, length));
        let index = self.sum(start, skipped);
        (self.rest_from(&home, index), self.ir.value(length))
    }

    fn substring_bounds(&mut self, substring: Substring, length: Number) -> (Number, Number) {
        let first = self.integer(substring.first);
        let last = substring.last.map_or(length, |last| self.integer(last));
        (first, last)
    }

    /// A slice of just the characters of a place that is laid out in cells. For an array, all its strings.
    pub(super) fn characters(&mut self, place: &Place) -> Code {
        let home = self.home(place.variable);
        let length = self.element_cells(place, &home);
        let start = self.first_cell(place, &home);
        if place.subscripts.is_empty() && home.bounds.iter().any(|bounds| bounds.upper.is_none()) {
            return self.rest_from(&home, start);
        }
        let (cells, _) = self.all_cells(&home);
        let variable = &self.program.variables[place.variable];
        let fills_home = variable.storage == Storage::Static
            && !variable.is_array()
            && variable.length > Some(0);
        let whole = if fills_home {
            cells
        } else {
            let start = self.number(start);
            let elements = self.element_count(place, &home);
            let count = self.product(length, elements);
            let before = self.difference(start, 1);
            let end = self.sum(before, count);
            self.ir.subslice(cells, 0, start, end)
        };
        match place.substring {
            Some(substring) => {
                let (first, last) = self.substring_bounds(substring, length);
                self.ir.subslice(whole, 1, first, last)
            }
            None => whole,
        }
    }

    /// 1, unless the place is a whole array.
    pub(super) fn element_count(&mut self, place: &Place, home: &Home) -> Code {
        let mut count = self.ir.value(1);
        for &bounds in &home.bounds[place.subscripts.len()..] {
            let mut extent = self.extent(bounds);
            if self.ir.body.ordinal(extent).is_none_or(|extent| extent < 0) {
                extent = self.runtime("integer_max", (extent, 0));
            }
            count = self.product(extent, count);
        }
        count
    }

    /// For any place but a complex one.
    pub(super) fn load(&mut self, place: &Place) -> Code {
        let home = self.home(place.variable);
        if home.length.is_some() && home.layout != Layout::Whole {
            let characters = self.characters(place);
            return self.runtime("text_of", (characters,));
        }
        let address = self.address(place);
        let value = self.ir.load(address);
        match place.substring.zip(home.length) {
            Some((substring, length)) => {
                let (first, last) = self.substring_bounds(substring, length);
                self.runtime("part_of", (value, first, last))
            }
            None => value,
        }
    }

    /// For any place but a complex one. A string is cut or padded.
    pub(super) fn store(&mut self, place: &Place, value: Code) -> Code {
        let home = self.home(place.variable);
        let Some(length) = home.length else {
            let address = self.address(place);
            return self.ir.store(address, value);
        };
        if home.layout != Layout::Whole {
            let characters = self.characters(place);
            return self.runtime("put_text", (characters, value));
        }
        // A string whose parts are assigned lies in cells.
        let whole = self.fitted(value, length);
        self.ir.store(home.address, whole)
    }

    pub(super) fn fitted(&mut self, text: Code, length: Number) -> Code {
        match length {
            Number::Known(length @ 0..=LONGEST_PADDING) => {
                let padded = self
                    .ir
                    .folded(Op::Concat, (text, " ".repeat(length as usize).as_str()));
                self.ir.folded(Op::Substring, (padded, 0, length))
            }
            _ => self.runtime("fitted", (text, length)),
        }
    }

    /// The addresses of the two parts of a complex place.
    pub(super) fn part_addresses(&mut self, place: &Place) -> [Code; 2] {
        let home = self.home(place.variable);
        let first = self.first_cell(place, &home);
        let first = self.number(first);
        let second = self.ir.folded(Op::Add(Mode::Exact), (first, 1));
        [self.cell(&home, first), self.cell(&home, second)]
    }

    pub(super) fn store_parts(&mut self, place: &Place, parts: [LocalId; 2]) -> Code {
        let addresses = self.part_addresses(place);
        let stores = addresses
            .into_iter()
            .zip(parts)
            .map(|(address, part)| self.ir.store(address, part))
            .collect();
        self.ir.statements(stores)
    }

    pub(super) fn assignment(&mut self, place: &Place, value: ExprId) -> Code {
        if let Type::Complex(_) = self.program.variables[place.variable].ty {
            let parts = self.parts(value);
            return self.store_parts(place, parts);
        }
        if let Some(assignment) = self.assignment_to_cells(place, value) {
            return assignment;
        }
        let value = self.value(value);
        self.store(place, value)
    }
}
