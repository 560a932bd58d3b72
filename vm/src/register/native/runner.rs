//! Passes a run between the stepper, the interpreter and native code.
//!
//! ```text
//! stepper  --at a label-->  interpreter  --at a hot loop-->  native code  --a side exit-->  stepper
//! ```
//!
//! All three work on the same cells, so a change of engine copies nothing. The runner must not move while
//! native code exists, since its address is a constant in that code.

#![allow(unsafe_code)]

use std::any::Any;
use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::deoptimise::{LeftFrame, Sequel};
use super::lower::Unit;
use super::region::Region;
use super::runtime::{Addresses, Mirrors};
use super::tiering::Tiering;
use crate::console::{Console, RunError};
use crate::machine::{Machine, Pause};
use crate::register::Interpreter;
use crate::register::op::Target;

/// The native stack, and the part of it that is kept for Cranelift and the rest of the machine.
const STACK: usize = 64 << 20;
const SPARE_STACK: usize = 8 << 20;

pub(super) struct Runner<'r, 'm, 'c> {
    pub(super) machine: &'r mut Machine<'m>,
    pub(super) console: &'r mut Console<'c>,
    pub(super) interpreter: Interpreter,
    pub(super) compiler: Option<Compiler>,
    pub(super) mirrors: Mirrors,
    /// The address of cell 0.
    pub(super) first_cell: usize,
    /// The native frames that have been left, the innermost first.
    pub(super) trail: Vec<LeftFrame>,
    /// What has happened under native code that must end the run.
    pub(super) failure: Option<RunError>,
    pub(super) panic: Option<Box<dyn Any + Send>>,
    pub(super) tiering: Tiering,
    /// The address of the code that starts at each label that has any.
    pub(super) entrances: FxHashMap<Target, usize>,
    /// Whether the machine has come here by a pause or from native code.
    is_warm: bool,
    has_own_stack: bool,
    /// Whether compiling has failed, so that the interpreter has to do.
    is_unavailable: bool,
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
        first_cell: 0,
        trail: Vec::new(),
        failure: None,
        panic: None,
        tiering: Tiering::new(patience),
        entrances: FxHashMap::default(),
        is_warm: false,
        has_own_stack: false,
        is_unavailable: false,
    };
    runner.finish()
}

impl Runner<'_, '_, '_> {
    fn finish(&mut self) -> Result<(), RunError> {
        loop {
            if self.compiler.is_some() && !self.has_own_stack {
                self.has_own_stack = true;
                return stacker::grow(STACK, || self.finish());
            }
            let paused = self
                .machine
                .step_while_watched()
                .and_then(|()| self.advance());
            if let Some(panic) = self.panic.take() {
                std::panic::resume_unwind(panic);
            }
            if let Some(failure) = self.failure.take() {
                return Err(failure);
            }
            if let Err(pause) = paused
                && let ControlFlow::Break(result) = self.machine.attend(self.console, pause)
            {
                return result;
            }
        }
    }

    /// Runs for a while on the fastest engine that can start here.
    fn advance(&mut self) -> Result<(), Pause> {
        let Some(start) = self.interpreter.enter(self.machine) else {
            return self.machine.step();
        };
        let is_warm = std::mem::take(&mut self.is_warm);
        if let Some(&code) = self.entrances.get(&start) {
            return self.run_native(code);
        }
        if self.should_compile(start, is_warm) {
            self.compile_entrance(start);
            return Ok(());
        }
        let started = Instant::now();
        let paused = self
            .interpreter
            .run(self.machine, start, self.tiering.next_patience());
        self.is_warm = matches!(paused, Ok(true));
        self.tiering.earn(started.elapsed(), self.is_warm);
        paused.map(drop)
    }

    fn should_compile(&mut self, start: Target, is_warm: bool) -> bool {
        if self.is_unavailable {
            return false;
        }
        let code = &mut self.interpreter.code;
        if self.tiering.is_eager(code.ops.len()) {
            return true;
        }
        let size = || Region::from(start, code, self.machine.executable).size;
        is_warm && self.tiering.affords_entrance(start, size)
    }

    fn compile_entrance(&mut self, start: Target) {
        let code = &mut self.interpreter.code;
        let executable = self.machine.executable;
        let mut region = Region::from(start, code, executable);
        if let Some((way, outer)) = region.to_outer_loop(code, executable) {
            region = way;
            self.tiering.note_paid_for(outer);
        }
        self.tiering.note_entrance(region.size);
        if let Some(code) = self.compile(Unit::Entrance(start), &region) {
            self.entrances.insert(start, code);
        }
    }

    pub(super) fn compile(&mut self, unit: Unit, region: &Region) -> Option<usize> {
        let executable = self.machine.executable;
        if self.is_unavailable {
            return None;
        }
        if self.compiler.is_none() {
            self.compiler = Compiler::new(executable, Addresses::of(self));
        }
        let compiler = self.compiler.as_mut();
        let code = compiler.and_then(|compiler| {
            compiler.compile(unit, region, &self.interpreter.code, executable)
        });
        self.is_unavailable = code.is_none();
        code
    }

    fn run_native(&mut self, code: usize) -> Result<(), Pause> {
        self.mirror();
        let addresses = Addresses::of(self);
        let Some(compiler) = &self.compiler else {
            return Ok(());
        };
        assert_eq!(
            addresses, compiler.shared.addresses,
            "the run has moved under its code"
        );
        let open_calls = self.machine.frames.len();
        let allowed_calls = self.machine.limits.depth.saturating_sub(open_calls);
        let fitting_calls = (STACK - SPARE_STACK) / compiler.largest_frame;
        let place = self.machine.fp | allowed_calls.min(fitting_calls) << 32;
        let before = self.machine.steps;
        // SAFETY: `code` is a function of this signature, which the compiler made for the machine's
        // present state and still owns. It keeps the invariants at the top of this module. It reaches
        // the runner by the addresses that were exposed and compared just above; `self` is passed,
        // though not read, so that no field of it is taken to be unchanged by the call.
        unsafe {
            let code: extern "C" fn(usize, *mut Self) =
                std::mem::transmute(std::ptr::with_exposed_provenance::<()>(code));
            code(place, self);
        }
        let sequel = self.take_over();
        self.is_warm = true;
        let paused = match sequel {
            // `finish` ends the run for these.
            _ if self.failure.is_some() || self.panic.is_some() => Ok(()),
            Sequel::GoOn | Sequel::Retreat => Ok(()),
            Sequel::Step => self.machine.step(),
            Sequel::Fail { last_pc } => self.step_to_fault(last_pc),
        };
        self.machine.native_steps += self.machine.steps.saturating_sub(before);
        paused?;
        if sequel == Sequel::Retreat && self.failure.is_none() {
            self.machine.step()?;
        }
        Ok(())
    }
}
