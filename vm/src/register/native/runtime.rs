//! The functions that native code calls, and the addresses that it is built around.
//!
//! What is rare, such as the use of a file, is not compiled. The code writes back the
//! operands, and calls `serve`, which has the stepper carry out that one instruction.
//!
//! No panic may cross a native frame, and a helper that can move the strings or byte memory must renew the
//! [`Mirrors`]. `shielded` sees to both.

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};

use cranelift_entity::EntityRef;

use super::compiler::CalleeEntry;
use super::deoptimise::LeftFrame;
use super::lower::Unit;
use super::region::Region;
use super::runner::Runner;
use crate::assembly::Loaded;
use crate::ewvm::ORIGIN;
use crate::ewvm::value::Value;
use crate::machine::{Halt, Pause};
use crate::register::code::Entry;
use crate::register::op::Reg;
use crate::typed::RoutineId;

/// Where things lie that can move. Each function here that may move them renews this.
#[derive(Default)]
pub(super) struct Mirrors {
    strings: usize,
    bytes: usize,
    byte_count: usize,
    /// How many bytes a word can start at.
    word_count: usize,
}

/// None of these moves during a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Addresses {
    pub(super) runner: usize,
    /// Of the field that holds the address of cell 0.
    pub(super) first_cell: usize,
    pub(super) stack_end: usize,
    pub(super) steps: usize,
    pub(super) step_limit: u64,
    pub(super) interrupt: usize,
    pub(super) free_objects: usize,
    pub(super) strings: usize,
    pub(super) bytes: usize,
    pub(super) byte_count: usize,
    pub(super) word_count: usize,
}

impl Addresses {
    /// Those that native code loads from or stores to directly.
    pub(super) fn fields(&self) -> [usize; 8] {
        [
            self.first_cell,
            self.stack_end,
            self.steps,
            self.interrupt,
            self.strings,
            self.bytes,
            self.byte_count,
            self.word_count,
        ]
    }

    /// Exposes each place too, so that native code may reach it by its address alone.
    pub(super) fn of(runner: &mut Runner<'_, '_, '_>) -> Self {
        runner.first_cell = runner.machine.cells.all.as_mut_ptr().expose_provenance();
        Self {
            first_cell: (&raw mut runner.first_cell).expose_provenance(),
            stack_end: (&raw mut runner.machine.cells.stack_end).expose_provenance(),
            steps: (&raw mut runner.machine.steps).expose_provenance(),
            step_limit: runner.machine.limits.steps.unwrap_or(u64::MAX),
            interrupt: runner
                .machine
                .limits
                .interrupt
                .flag()
                .as_ptr()
                .expose_provenance(),
            free_objects: runner
                .machine
                .typed
                .free_objects
                .as_mut_ptr()
                .expose_provenance(),
            strings: (&raw mut runner.mirrors.strings).expose_provenance(),
            bytes: (&raw mut runner.mirrors.bytes).expose_provenance(),
            byte_count: (&raw mut runner.mirrors.byte_count).expose_provenance(),
            word_count: (&raw mut runner.mirrors.word_count).expose_provenance(),
            runner: std::ptr::from_mut(runner).expose_provenance(),
        }
    }
}

/// Each takes the runner and three integers, and gives an integer: for most, 0 if it has done nothing.
pub(super) type Helper = extern "C" fn(&mut Runner<'_, '_, '_>, u64, u64, u64) -> u64;

impl Runner<'_, '_, '_> {
    pub(super) fn mirror(&mut self) {
        let heap = &mut self.machine.typed;
        let bytes = heap.bytes.0.as_mut_ptr().expose_provenance();
        self.mirrors = Mirrors {
            strings: heap.strings.table(),
            bytes,
            byte_count: heap.bytes.0.len(),
            word_count: heap.bytes.0.len().saturating_sub(7),
        };
    }

    #[inline(always)]
    pub(super) fn mirror_strings(&mut self) {
        self.mirrors.strings = self.machine.typed.strings.table();
    }

    /// A panic cannot cross native frames, so it waits until they have been left.
    #[inline(always)]
    pub(super) fn shield<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let result = panic::catch_unwind(AssertUnwindSafe(|| work(self)));
        result.unwrap_or_else(|panic| {
            self.panic = Some(panic);
            None
        })
    }

    fn shielded(&mut self, work: impl FnOnce(&mut Self) -> Option<()>) -> u64 {
        let done = self.shield(work);
        self.mirror();
        done.is_some().into()
    }

    fn callee(&self, index: usize) -> Option<&CalleeEntry> {
        Some(&self.compiler.as_ref()?.shared.callees[index])
    }

    fn compile_routine(&mut self, index: usize) -> Option<()> {
        if !self
            .tiering
            .affords_routine(index, self.interpreter.code.ops.len())
        {
            return None;
        }
        let executable = self.machine.executable;
        let mut entry = Entry {
            pc: self.callee(index)?.start,
            top: 0,
            fixed_fp: None,
        };
        let mut declared_size = None;
        if let Loaded::Plc(program) = &executable.0 {
            let routine = RoutineId::new(index);
            declared_size = Some(Reg::try_from(program.frame_sizes[routine]).ok()?);
            entry.top = program.layouts.frames[routine].whole.size as Reg;
        }
        let start = self.interpreter.code.translate(executable, entry)?;
        let region = Region::from(start, &mut self.interpreter.code, executable);
        self.tiering.note_routine(index, region.size);
        let code = self.compile(Unit::Routine(index), &region)?;
        let callee = self.callee(index)?;
        callee.code.set(code);
        callee
            .size
            .set(declared_size.unwrap_or(region.reach).into());
        Some(())
    }

    /// Does what a pause asks for.
    pub(super) fn attend(&mut self, pause: Pause) -> Option<()> {
        match self.machine.attend(self.console, pause) {
            ControlFlow::Continue(()) => Some(()),
            ControlFlow::Break(result) => {
                self.failure = result.err();
                None
            }
        }
    }
}

/// Notes that a native frame is being left.
pub(super) extern "C" fn leave(
    runner: &mut Runner<'_, '_, '_>,
    exit: u64,
    fp: u64,
    status: u64,
) -> u64 {
    runner.trail.push(LeftFrame {
        exit: exit as u32,
        fp: fp as usize,
        status: status as i64,
    });
    0
}

/// Has the stepper carry out one straight-line instruction. One that fails is left for it to fail again.
pub(super) extern "C" fn serve(runner: &mut Runner<'_, '_, '_>, pc: u64, fp: u64, top: u64) -> u64 {
    runner.shielded(|runner| {
        while !runner.machine.limits.interrupt.is_raised() {
            let machine = &mut *runner.machine;
            machine.pc = pc as usize;
            machine.fp = fp as usize;
            machine.sp = (fp + top) as usize;
            match machine.execute() {
                Ok(()) if machine.output.is_due() => return runner.attend(Pause::HasOutput),
                Ok(()) => return Some(()),
                Err(Halt::NeedsInput) if machine.input.buffered() <= machine.budget.spare() => {
                    runner.attend(Pause::NeedsInput)?
                }
                Err(_) => return None,
            }
        }
        None
    })
}

/// Readies a call that has found its callee uncompiled or the stack too short. `place` is the callee's, and
/// the stack is to have `extra` cells more than its frame.
pub(super) extern "C" fn prepare_call(
    runner: &mut Runner<'_, '_, '_>,
    index: u64,
    place: u64,
    extra: u64,
) -> u64 {
    runner.shielded(|runner| {
        let index = index as usize;
        if (place as i64) < 0 || runner.machine.limits.interrupt.is_raised() {
            return None;
        }
        if runner.callee(index)?.size.get() == CalleeEntry::UNCOMPILED {
            let largest_frame = runner.compiler.as_ref()?.largest_frame;
            runner.compile_routine(index)?;
            // The calls that are still allowed were counted for smaller frames.
            if runner.compiler.as_ref()?.largest_frame != largest_frame {
                return None;
            }
        }
        let fp = place as u32 as usize;
        let end = fp + extra as usize + runner.callee(index)?.size.get() as usize;
        runner
            .machine
            .cells
            .reach(end, &mut runner.machine.budget)
            .ok()
    })
}

pub(super) extern "C" fn release_variables(
    runner: &mut Runner<'_, '_, '_>,
    routine: u64,
    fp: u64,
    _: u64,
) -> u64 {
    if let Loaded::Plc(program) = &runner.machine.executable.0 {
        runner.machine.fp = fp as usize;
        runner
            .machine
            .release_variables(program, RoutineId::new(routine as usize));
    }
    1
}

pub(super) extern "C" fn release_string(
    runner: &mut Runner<'_, '_, '_>,
    string: u64,
    _: u64,
    _: u64,
) -> u64 {
    runner
        .machine
        .typed
        .strings
        .release(string, &mut runner.machine.budget);
    1
}

pub(super) extern "C" fn append_character(
    runner: &mut Runner<'_, '_, '_>,
    variable: u64,
    code: u64,
    _: u64,
) -> u64 {
    runner.shielded(|runner| {
        let character = char::from_u32(code.try_into().ok()?)?;
        let machine = &mut *runner.machine;
        let variable = &mut machine.cells.all[variable as usize];
        machine
            .typed
            .strings
            .edit(variable, 1, &mut machine.budget)
            .ok()
            .map(|text| text.push(character))
    })
}

pub(super) extern "C" fn clear_cells(
    runner: &mut Runner<'_, '_, '_>,
    first: u64,
    count: u64,
    _: u64,
) -> u64 {
    runner.machine.cells.all[first as usize..][..count as usize].fill(0);
    1
}

/// Where the cell lies that is `by` on from an EWVM address: in a block, or in the stack below the cell `limit`.
pub(super) extern "C" fn locate(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    by: u64,
    limit: u64,
) -> u64 {
    let machine = &mut *runner.machine;
    let cell = match Value::from_bits(address) {
        Value::Stack(index) => machine.cells.all[..limit as usize]
            .get_mut((index + by as i64 + ORIGIN as i64) as usize),
        Value::Block { number, offset } => machine
            .tagged
            .block(number)
            .and_then(|block| block.get_mut(offset.wrapping_add(by as usize))),
        _ => None,
    };
    cell.map_or(0, |cell| {
        std::ptr::from_mut(cell).expose_provenance() as u64
    })
}

/// EWVM's `padd`.
pub(super) extern "C" fn displace(
    runner: &mut Runner<'_, '_, '_>,
    address: u64,
    by: u64,
    _: u64,
) -> u64 {
    runner
        .machine
        .displace(Value::from_bits(address), by as i64)
        .map_or(0, Value::bits)
}
