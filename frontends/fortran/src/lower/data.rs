//! The first values of the variables that outlive a call, which the main program stores as it starts.

use plc_middle::{ExprId as Code, Operand};

use super::homes::{Address, Home, Layout};
use super::{Lowerer, Number};
use crate::typed::{Datum, Place, Storage, Type};

impl Lowerer<'_> {
    pub(super) fn initialise_statics(&mut self) {
        for (&(_, cell), &block) in &self.blocks.clone() {
            if cell == Type::Character {
                let cells = self.ir.slice(Address::Global(block));
                self.emit_runtime("blank_from", (cells, 0));
            }
        }
        for &id in self.program.units.values().flat_map(|unit| &unit.variables) {
            if self.program.variables[id].storage == Storage::Static {
                self.blank(&self.home(id));
            }
        }
        for datum in &self.program.data {
            self.at(self.program.exprs[datum.value].span, |this| {
                this.datum(datum)
            });
        }
    }

    fn datum(&mut self, datum: &Datum) {
        let home = self.home(datum.variable);
        if datum.count == 1 {
            return self.store_datum(datum, &home, Number::Known(datum.element));
        }
        let first = Number::Known(datum.element);
        let end = Number::Known(datum.element + datum.count);
        self.for_each_index(first, end, |this, element| {
            this.store_datum(datum, &home, element)
        });
    }

    fn store_datum(&mut self, datum: &Datum, home: &Home, element: Number) {
        let whole = Place::whole(datum.variable, self.ir.span);
        let store = match (home.layout, self.program.variables[datum.variable].ty) {
            (Layout::Whole, Type::Character) => {
                let old = self.ir.load(home.address);
                let value = self.value(datum.value);
                let new = self.runtime("overwritten", (old, datum.skipped, value));
                self.ir.store(home.address, new)
            }
            (Layout::Whole, _) => self.assignment(&whole, datum.value),
            (_, Type::Character) => {
                let first = self.cell_of(&whole, home, element, datum.skipped);
                let cells = self.rest_from(home, first);
                let value = self.value(datum.value);
                self.runtime("overwrite", (cells, value))
            }
            _ => {
                let values = self.operands(&[datum.value]);
                let mut stores = Vec::new();
                for (value, part) in values.into_iter().zip(0i64..) {
                    let index = self.cell_of(&whole, home, element, part);
                    let address = self.cell(home, index);
                    stores.push(self.ir.store(address, value));
                }
                self.ir.statements(stores)
            }
        };
        self.emit(store);
    }

    /// The index in its home of one cell of an element, both counted from 0.
    fn cell_of(&mut self, array: &Place, home: &Home, element: impl Operand, cell: i64) -> Code {
        let start = match home.layout {
            Layout::Vector { lower: start } | Layout::Cells { start } => start,
            Layout::Whole => 0,
        };
        let cells = self.element_cells(array, home);
        let offset = self.product(element, cells);
        self.sum(offset, start + cell)
    }

    /// Runs `visit` on each element of an array in the order of storage, as if the array were that scalar.
    pub(super) fn for_each_element(&mut self, array: &Place, visit: impl FnOnce(&mut Self)) {
        let home = self.home(array.variable);
        let count = self.element_count(array, &home);
        let count = self.number(count);
        self.for_each_index(Number::Known(0), count, |this, element| {
            let first = this.cell_of(array, &home, element, 0);
            let cells = this.rest_from(&home, first);
            let address = Address::Within(this.hold(cells));
            let view = Home {
                address,
                layout: Layout::Cells { start: 0 },
                length: home.length,
                bounds: Vec::new(),
            };
            this.frame.element = Some((array.variable, view));
            visit(this);
            this.frame.element = None;
        });
    }
}
