//! Copies and ends of small values that hold strings or dynamic arrays, such as a record with a name, or
//! a frame.
//!
//! ```text
//! a := b      =>      retain b.name;  old = a.name;  copy the cells;  release old
//! ```

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::Lowering;
use super::super::cells::Cell;
use super::super::memory::{Address, Content};
use super::Typed;
use crate::register::native::{runtime, services};
use crate::typed::{ARRAY_OWNERS, TypeId, Verified, managed_cells};

/// The most cells that are copied or cleared without a call, and the most handles among them.
const MOST_CELLS: usize = 16;
const MOST_HANDLES: usize = 8;

/// The layout of a value that is worth code of its own.
pub(super) struct Small {
    size: i32,
    handles: Vec<Handle>,
}

/// A cell that holds a string or a dynamic array.
#[derive(Clone, Copy)]
struct Handle {
    ty: TypeId,
    cell: i32,
}

impl Small {
    pub(super) fn of(program: &Verified, ty: TypeId) -> Option<Self> {
        let size = Some(program.layouts.types[ty].size).filter(|&size| size <= MOST_CELLS)?;
        let handles = handles_among(program, [(ty, 0)].into_iter())?;
        Some(Self {
            size: size as i32,
            handles,
        })
    }

    fn content(&self) -> Content {
        let handles = if self.handles.is_empty() {
            Content::NOTHING
        } else {
            Content::HANDLES
        };
        Content::INTEGERS | Content::REALS | handles
    }
}

/// For values of these types at these cells. None if they hold many.
fn handles_among(
    program: &Verified,
    values: impl Iterator<Item = (TypeId, usize)>,
) -> Option<Vec<Handle>> {
    let cells = values.flat_map(|(ty, start)| managed_cells(program, ty, start, 1));
    let handle = |(ty, cell)| {
        Some(Handle {
            ty,
            cell: i32::try_from(cell).ok()?,
        })
    };
    let handles: Vec<_> = cells
        .take(MOST_HANDLES + 1)
        .map(handle)
        .collect::<Option<_>>()?;
    (handles.len() <= MOST_HANDLES).then_some(handles)
}

impl Lowering<'_, Typed<'_>> {
    pub(super) fn retain(&mut self, ty: TypeId, value: Value) {
        if ty == TypeId::STR {
            return self.retain_string(value);
        }
        self.unless_empty(value, |this, owners| this.add_to(owners, 0, 1));
    }

    pub(super) fn let_go(&mut self, ty: TypeId, value: Value) {
        if ty == TypeId::STR {
            return self.release_string(value);
        }
        self.unless_empty(value, |this, owners| {
            let count = this.load_word(owners, 0);
            let is_shared = this.cursor.ins().icmp_imm_s(IntCC::NotEqual, count, 1);
            let shared = |this: &mut Self, last| {
                this.require(is_shared, last);
                this.add_to(owners, 0, -1);
                None
            };
            this.either(shared, |this| {
                let ty = this.int(ty.as_u32().into());
                this.call_helper(services::release, &[ty, value]);
                None
            });
        });
    }

    /// Runs `counted` with the address of the array's count of owners.
    fn unless_empty(&mut self, array: Value, counted: impl FnOnce(&mut Self, Address)) {
        let usual = |this: &mut Self, is_empty| {
            this.require(array, is_empty);
            let owners = this.typed_address(array, -(ARRAY_OWNERS as i64));
            counted(this, owners.holding(Content::OWNERS));
            None
        };
        self.either(usual, |_| None);
    }

    /// The variable takes over the stack's share of the value.
    pub(super) fn store_handle(&mut self, variable: Address, ty: TypeId, value: Value) {
        let variable = variable.holding(Content::HANDLES);
        let old = self.load_word(variable, 0);
        self.store(variable, 0, value);
        self.let_go(ty, old);
    }

    pub(super) fn copy_value(&mut self, to: Address, from: Address, layout: &Small) {
        let [to, from] = [to, from].map(|address| address.holding(layout.content()));
        let values: Vec<_> = (0..layout.size)
            .map(|cell| self.load_word(from, cell * 8))
            .collect();
        for handle in &layout.handles {
            self.retain(handle.ty, values[handle.cell as usize]);
        }
        self.overwrite(to, values, layout);
    }

    pub(super) fn clear_value(&mut self, first: Address, layout: &Small) {
        let zeros = vec![self.int(0); layout.size as usize];
        self.overwrite(first.holding(layout.content()), zeros, layout);
    }

    /// What is replaced is released last, since it may own the place itself.
    fn overwrite(&mut self, first: Address, values: Vec<Value>, layout: &Small) {
        let replaced: Vec<_> = layout
            .handles
            .iter()
            .map(|handle| self.load_word(first, handle.cell * 8))
            .collect();
        for (value, cell) in values.into_iter().zip(0..) {
            self.store(first, cell * 8, value);
        }
        for (handle, old) in layout.handles.iter().zip(replaced) {
            self.let_go(handle.ty, old);
        }
    }

    /// Just before the routine returns.
    pub(super) fn release_variables(&mut self) {
        let Typed {
            program, routine, ..
        } = *self.dialect;
        let types = program.program.routines[routine]
            .variables
            .iter()
            .map(|variable| variable.ty);
        let offsets = program.layouts.frames[routine].offsets.iter().copied();
        let Some(handles) = handles_among(program, types.zip(offsets)) else {
            let arguments = [self.int(routine.as_u32().into()), self.fp()];
            self.call_helper(runtime::release_variables, &arguments);
            return;
        };
        // An entrance leaves the return to the stepper, which must find nothing more to release.
        let empty = self.int(0);
        for Handle { ty, cell } in handles {
            let variable = self.home(Cell::Local(cell));
            self.store_handle(variable, ty, empty);
        }
    }
}
