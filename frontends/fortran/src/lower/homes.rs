//! Where each variable lives.
//!
//! A block of shared storage becomes one array for each type of cell in it:
//!
//! ```text
//! COMMON /B/ N, X(2), M      N and M are cells 0 and 3 of B's integers; X is cells 1 and 2 of its reals
//! ```

use indexmap::IndexMap;
use plc_middle::{
    Builder, Dimension, ExprId as Code, Form, GlobalId, LocalId, Look, Operand, TypeId,
};

use super::{Lowerer, Number, cell_type, value_type};
use crate::typed::{BlockId, Storage, Type, Variable, VariableId};

pub(super) type Blocks = IndexMap<(BlockId, Type), GlobalId>;

#[derive(Clone)]
pub(super) struct Home {
    pub(super) address: Address,
    pub(super) layout: Layout,
    /// Of a string, or of each string in an array.
    pub(super) length: Option<Number>,
    pub(super) bounds: Vec<Bounds>,
}

#[derive(Clone, Copy)]
pub(super) enum Address {
    Local(LocalId),
    Global(GlobalId),
    /// The local holds the address, or a slice.
    Within(LocalId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// One value of the IR, which may be a string.
    Whole,
    /// An array of the IR with the variable's own bounds.
    Vector { lower: i64 },
    /// A run of cells, from this index on.
    Cells { start: i64 },
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) lower: Number,
    pub(super) upper: Option<Number>,
}

impl Operand for Address {
    fn build(self, ir: &mut Builder<'_>) -> Code {
        match self {
            Self::Local(local) => ir.address(local),
            Self::Global(global) => ir.global_address(global),
            Self::Within(local) => ir.value(local),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn declare_statics(&mut self) {
        self.declare_blocks();
        let program = self.program;
        for &id in program.units.values().flat_map(|unit| &unit.variables) {
            let variable = &program.variables[id];
            let (global, layout) = match variable.storage {
                Storage::Static => {
                    let (ty, layout) = self.own_storage(id);
                    let global = self.holder(variable, ty);
                    (self.ir.module.globals.push(global), layout)
                }
                Storage::Shared { block, offset } => {
                    let start = offset / variable.ty.cell_bytes();
                    (
                        self.blocks[&(block, variable.ty.of_cell())],
                        Layout::Cells { start },
                    )
                }
                _ => continue,
            };
            let home = self.fixed_home(id, Address::Global(global), layout);
            self.statics.insert(id, home);
        }
    }

    fn declare_blocks(&mut self) {
        let mut sizes = IndexMap::new();
        for (id, variable) in &self.program.variables {
            if let Storage::Shared { block, offset } = variable.storage {
                let end =
                    offset / variable.ty.cell_bytes() + self.program.cell_count(id).unwrap_or(0);
                let size = sizes.entry((block, variable.ty.of_cell())).or_insert(1);
                *size = end.max(*size);
            }
        }
        for ((block, cell), size) in sizes {
            let ty = self.ir.module.types.array(0, size as u64, cell_type(cell));
            let global = self.ir.module.global(&self.program.blocks[block], ty);
            self.blocks.insert((block, cell), global);
        }
    }

    /// For a variable that shares with no other.
    fn own_storage(&mut self, id: VariableId) -> (TypeId, Layout) {
        let variable = &self.program.variables[id];
        let is_one_cell = !matches!(variable.ty, Type::Character | Type::Complex(_));
        let is_string = variable.ty == Type::Character && !variable.is_lent;
        let types = &mut self.ir.module.types;
        let cell = cell_type(variable.ty);
        match (&variable.dimensions[..], self.program.cell_count(id)) {
            ([], _) if is_one_cell || is_string => (value_type(variable.ty), Layout::Whole),
            (&[only], Some(count @ 1..))
                if is_one_cell && let Some((lower, _)) = self.program.bounds(only) =>
            {
                (
                    types.array(lower, count as u64, cell),
                    Layout::Vector { lower },
                )
            }
            (_, Some(count)) => (
                types.array(0, count.max(1) as u64, cell),
                Layout::Cells { start: 0 },
            ),
            (_, None) => (
                types.intern(plc_middle::Type::Dynamic(cell)),
                Layout::Cells { start: 0 },
            ),
        }
    }

    /// The IR's variable for one of Fortran's, with what a debugger needs to show it.
    pub(super) fn holder(&self, variable: &Variable, ty: TypeId) -> plc_middle::Variable {
        let form = match variable.ty {
            Type::Real(4) | Type::Complex(4) => Form::Single,
            Type::Character if ty != TypeId::STRING => {
                Form::Text(variable.length.map(|length| length as u64))
            }
            _ => Form::Plain,
        };
        // A complex number shows as its two cells.
        let has_elements = !matches!(
            (variable.ty, &form),
            (Type::Complex(_), _) | (_, Form::Text(None))
        );
        let dimensions = if has_elements {
            self.shape(variable)
        } else {
            Vec::new()
        };
        plc_middle::Variable::new(&variable.name, ty).with_look(Look {
            dimensions,
            ..Look::of(form)
        })
    }

    /// If any bound but the last is known only at run time, the array shows as a vector.
    fn shape(&self, variable: &Variable) -> Vec<Dimension> {
        let mut shape = Vec::<Dimension>::new();
        for &dimension in &variable.dimensions {
            let follows_known = shape.last().is_none_or(|last| last.length.is_some());
            let Some(first) = self
                .program
                .integer(dimension.lower)
                .filter(|_| follows_known)
            else {
                return vec![Dimension {
                    first: 1,
                    length: None,
                }];
            };
            let bounds = self.program.bounds(dimension);
            let length = bounds.map(|(lower, upper)| (upper - lower + 1).max(0) as u64);
            shape.push(Dimension { first, length });
        }
        shape
    }

    /// With those of the variable's sizes that are constants.
    pub(super) fn fixed_home(&self, id: VariableId, address: Address, layout: Layout) -> Home {
        let variable = &self.program.variables[id];
        let known = |(lower, upper)| Bounds {
            lower: Number::Known(lower),
            upper: Some(Number::Known(upper)),
        };
        let bounds = variable
            .dimensions
            .iter()
            .filter_map(|&dimension| self.program.bounds(dimension));
        Home {
            address,
            layout,
            length: variable.length.map(Number::Known),
            bounds: bounds.map(known).collect(),
        }
    }

    /// Makes the variable a new local. `length` is for a string that declares none.
    pub(super) fn house(&mut self, id: VariableId, length: Option<Number>) {
        let variable = &self.program.variables[id];
        let (ty, layout) = self.own_storage(id);
        let holder = self.holder(variable, ty);
        let local = self.ir.body.locals.push(holder);
        let mut home = self.fixed_home(id, Address::Local(local), layout);
        home.length = home.length.or(length);
        self.frame.homes.insert(id, home);
    }

    pub(super) fn home(&self, id: VariableId) -> Home {
        match self.program.variables[id].storage {
            _ if let Some((array, element)) = &self.frame.element
                && *array == id =>
            {
                element.clone()
            }
            Storage::Alias(original) => self.home(original),
            Storage::Static | Storage::Shared { .. } => self.statics[&id].clone(),
            _ => self.frame.homes[&id].clone(),
        }
    }

    /// A new string is all blanks.
    pub(super) fn blank(&mut self, home: &Home) {
        let Some(length) = home.length else { return };
        if home.layout == Layout::Whole {
            let empty = self.ir.value("");
            let blanks = self.fitted(empty, length);
            let store = self.ir.store(home.address, blanks);
            self.emit(store);
        } else {
            let cells = self.ir.slice(home.address);
            self.emit_runtime("blank_from", (cells, 0));
        }
    }
}
