//! Runs a machine on the interpreter and on native code, and decides when compiling pays.
//!
//! The interpreter pauses at a loop after so many jumps. Each pause earns credit, and code is compiled when
//! the credit covers its cost. So compiling never takes much longer than interpreting has.
#![allow(unsafe_code)]

use std::any::Any;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::compiler::{Callee, Compiler};
use super::lower::{Exit, ExitKind, Unit};
use super::region::Region;
use super::runtime::{Addresses, Mirrors};
use crate::assembly::Loaded;
use crate::console::{Console, RunError};
use crate::machine::{Frame, Machine, Pause};
use crate::register::Interpreter;
use crate::register::op::{Op, Target};

/// The native stack, and the part of it that is kept for Cranelift and the rest of the machine.
const STACK: usize = 64 << 20;
const SPARE_STACK: usize = 8 << 20;
/// In pauses: what starting Cranelift costs, what a function costs, and how many operations cost one more.
const COST_OF_START: usize = 50;
const COST_OF_FUNCTION: usize = 6;
const OPS_PER_PAUSE: usize = 2;

pub(super) struct Runner<'r, 'm, 'c> {
    pub(super) machine: &'r mut Machine<'m>,
    pub(super) console: &'r mut Console<'c>,
    pub(super) interpreter: Interpreter,
    pub(super) compiler: Option<Compiler>,
    pub(super) mirrors: Mirrors,
    /// The exit of each native frame that has been left, the innermost first, with its `fp` and its callee's status.
    pub(super) trail: Vec<(u32, usize, i64)>,
    /// What has happened under native code that must end the run.
    pub(super) failure: Option<RunError>,
    pub(super) panic: Option<Box<dyn Any + Send>>,
    /// The jumps between pauses; none if everything is compiled at once.
    patience: Option<u32>,
    credit: usize,
    entries: FxHashMap<Target, Entrance>,
    /// Whether the machine has come here by a pause or from native code.
    is_warm: bool,
    has_own_stack: bool,
    is_unavailable: bool,
}

#[derive(Default)]
struct Entrance {
    code: Option<usize>,
    visits: u32,
    cost: Option<usize>,
    /// Whether it has been paid for with an inner loop.
    is_due: bool,
}

pub(crate) fn run(
    machine: &mut Machine<'_>,
    console: &mut Console<'_>,
    patience: Option<u32>,
) -> Result<(), RunError> {
    let interpreter = Interpreter::new(machine);
    let mut runner = Runner {
        machine,
        console,
        interpreter,
        compiler: None,
        mirrors: Mirrors::default(),
        trail: Vec::new(),
        failure: None,
        panic: None,
        patience,
        credit: 0,
        entries: FxHashMap::default(),
        is_warm: false,
        has_own_stack: false,
        is_unavailable: false,
    };
    runner.finish()
}

impl Runner<'_, '_, '_> {
    fn finish(&mut self) -> Result<(), RunError> {
        loop {
            if self.compiler.is_some() && !std::mem::replace(&mut self.has_own_stack, true) {
                return stacker::grow(STACK, || self.finish());
            }
            let paused = self.machine.step_to_cap().and_then(|()| self.advance());
            if let Some(panic) = self.panic.take() {
                std::panic::resume_unwind(panic);
            }
            self.failure.take().map_or(Ok(()), Err)?;
            if let Err(pause) = paused
                && let ControlFlow::Break(result) = self.machine.attend(self.console, pause)
            {
                return result;
            }
        }
    }

    fn advance(&mut self) -> Result<(), Pause> {
        let Some(start) = self.interpreter.enter(self.machine) else {
            return self.machine.step();
        };
        let is_warm = std::mem::take(&mut self.is_warm);
        match self.entries.get(&start).and_then(|entrance| entrance.code) {
            Some(code) => self.run_native(code),
            None if !self.is_unavailable
                && (self.patience.is_none() || (is_warm && self.pays(start))) =>
            {
                let (code, executable) = (&mut self.interpreter.code, self.machine.executable);
                let mut region = Region::from(start, code, executable);
                if let Some((way, outer)) = region.to_outer_loop(code, executable) {
                    (region, self.entries.entry(outer).or_default().is_due) = (way, true);
                }
                self.entries.entry(start).or_default().code =
                    self.compile(Unit::Entrance(start), &region);
                Ok(())
            }
            None => {
                self.is_warm = self.interpreter.run(
                    self.machine,
                    start,
                    self.patience.unwrap_or(Interpreter::PATIENCE),
                )?;
                self.credit += usize::from(self.is_warm);
                Ok(())
            }
        }
    }

    /// Takes the cost from the credit, if so.
    fn pays(&mut self, start: Target) -> bool {
        let (entrance, code) = (
            self.entries.entry(start).or_default(),
            &mut self.interpreter.code,
        );
        entrance.visits += 1;
        if std::mem::take(&mut entrance.is_due) {
            return true;
        }
        let first = if self.compiler.is_none() {
            COST_OF_START
        } else {
            0
        };
        if entrance.visits < 2 || self.credit < first {
            return false;
        }
        let size = || Region::from(start, code, self.machine.executable).size;
        let cost =
            first + COST_OF_FUNCTION + *entrance.cost.get_or_insert_with(size) / OPS_PER_PAUSE;
        self.credit
            .checked_sub(cost)
            .map(|left| self.credit = left)
            .is_some()
    }

    pub(super) fn compile(&mut self, unit: Unit, region: &Region) -> Option<usize> {
        let executable = self.machine.executable;
        if self.compiler.is_none() {
            self.compiler = Compiler::new(executable, Addresses::of(self));
        }
        let compiler = self.compiler.as_mut().filter(|_| !self.is_unavailable);
        let code = compiler.and_then(|compiler| {
            compiler.compile(unit, region, &self.interpreter.code, executable)
        });
        self.is_unavailable = code.is_none();
        code
    }

    fn run_native(&mut self, code: usize) -> Result<(), Pause> {
        let Some(compiler) = &self.compiler else {
            return Ok(());
        };
        let spare_calls = self
            .machine
            .limits
            .depth
            .saturating_sub(self.machine.frames.len());
        let place =
            self.machine.fp | spare_calls.min((STACK - SPARE_STACK) / compiler.largest_frame) << 32;
        let before = self.machine.steps;
        self.mirror();
        // SAFETY: this is code that the compiler made for the machine's present state, and still owns. It
        // keeps to the cells by the rules in `interpret`, to its stack by the calls that it is allowed,
        // and reaches this runner only through the pointer that it is given.
        unsafe {
            let code: extern "C" fn(usize, *mut Self) =
                std::mem::transmute(std::ptr::with_exposed_provenance::<()>(code));
            code(place, self);
        }
        let paused = self.take_over();
        self.is_warm = true;
        self.machine.native_steps += self.machine.steps.saturating_sub(before);
        paused.unwrap_or_else(|| self.machine.step())
    }

    /// Opens the frames that native code has left, and puts the machine where that stopped. Gives nothing
    /// if the next instruction is for the stepper, not for native code.
    fn take_over(&mut self) -> Option<Result<(), Pause>> {
        let (compiler, machine) = (self.compiler.as_mut()?, &mut *self.machine);
        let exit_of = |id: u32| -> Exit { compiler.shared.exits[id as usize] };
        for &(id, fp, _) in self.trail[1..].iter().rev() {
            let (Op::Call { pc, .. } | Op::AnyCall { pc, .. } | Op::CallIndirect { pc, .. }) =
                self.interpreter.code.ops[exit_of(id).op as usize]
            else {
                unreachable!("only a call has a callee");
            };
            machine.frames.push(Frame {
                caller: pc,
                fp: fp as u32,
                resume: 0,
            });
        }
        let ((id, fp, status), code) = (self.trail[0], &self.interpreter.code);
        let exit = exit_of(id);
        self.trail.clear();
        machine.fp = fp;
        let mut discard = || match exit.unit {
            Unit::Entrance(start) => _ = self.entries.remove(&start),
            Unit::Routine(index) => compiler.shared.callees[index].size.set(Callee::UNCOMPILED),
        };
        if let Some(guess) = exit.refutes {
            discard();
            compiler.shared.refuted.insert(guess);
        }
        match (exit.kind, code.ops[exit.op as usize]) {
            (ExitKind::Arrival, _) => self.interpreter.arrive(machine, exit.op),
            (ExitKind::Call, Op::AnyCall { pc, frame, .. }) => {
                (machine.pc, machine.sp) = (pc as usize + 1, fp + frame as usize + status as usize)
            }
            (_, op) => {
                self.interpreter.restore(machine, exit.op as usize);
                // In typed code this is the one way to carry out such an instruction, not a retreat.
                let is_its_own = matches!(machine.executable.0, Loaded::Plc(_))
                    && !matches!(op, Op::Charge { .. });
                return (is_its_own || self.failure.is_some()).then(|| {
                    if self.failure.is_some() {
                        Ok(())
                    } else {
                        machine.step()
                    }
                });
            }
        }
        Some(Ok(()))
    }
}
