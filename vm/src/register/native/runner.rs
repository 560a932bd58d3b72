//! Runs a machine on the interpreter and on native code, and decides when compiling pays.
//!
//! The interpreter pauses at a loop after so many jumps. Each pause earns credit, and code is compiled when
//! the credit covers its cost. So compiling never takes much longer than interpreting has.
//!
//! A run that wants native code from the start gets an advance: enough to compile all its code once.
//! A wrong guess throws a function away, and each label where native code starts again makes another,
//! so beyond that such a run pays like any other.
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
/// How many calls that native code has to hand to the interpreter take about as long as a pause.
const REFUSALS_PER_PAUSE: usize = 32;
/// In operations. A small program can be compiled several times over before anyone notices.
const LEAST_ADVANCE: usize = 2000;

pub(super) struct Runner<'r, 'm, 'c> {
    pub(super) machine: &'r mut Machine<'m>,
    pub(super) console: &'r mut Console<'c>,
    pub(super) interpreter: Interpreter,
    pub(super) compiler: Option<Compiler>,
    pub(super) mirrors: Mirrors,
    /// The native frames that have been left, the innermost first.
    pub(super) trail: Vec<LeftFrame>,
    /// What has happened under native code that must end the run.
    pub(super) failure: Option<RunError>,
    pub(super) panic: Option<Box<dyn Any + Send>>,
    /// The jumps between pauses; none if everything is compiled at once.
    patience: Option<u32>,
    credit: usize,
    /// The operations that have been compiled on the advance.
    advanced: usize,
    /// The operations of each routine that has been compiled, by its number among the callees.
    routine_sizes: FxHashMap<usize, usize>,
    refusals: usize,
    entries: FxHashMap<Target, Entrance>,
    /// Whether the machine has come here by a pause or from native code.
    is_warm: bool,
    has_own_stack: bool,
    is_unavailable: bool,
}

#[derive(Clone, Copy)]
pub(super) struct LeftFrame {
    /// Its number among the run's exits.
    pub(super) exit: u32,
    pub(super) fp: usize,
    /// What its callee gave back, if it has left after a call.
    pub(super) status: i64,
}

/// What follows once native code has left.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    /// Any engine goes on.
    GoOn,
    /// The stepper carries out an instruction that typed code always leaves to it.
    Step,
    /// The stepper carries out an instruction that native code has given up on.
    Retreat,
    /// The stepper fails, at this instruction or before it.
    Fail { last_pc: usize },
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
        advanced: 0,
        routine_sizes: FxHashMap::default(),
        refusals: 0,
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
            let paused = self
                .machine
                .step_while_watched()
                .and_then(|()| self.advance());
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
            None if !self.is_unavailable && (self.is_eager() || (is_warm && self.pays(start))) => {
                let code = &mut self.interpreter.code;
                let executable = self.machine.executable;
                let mut region = Region::from(start, code, executable);
                if let Some((way, outer)) = region.to_outer_loop(code, executable) {
                    region = way;
                    self.entries.entry(outer).or_default().is_due = true;
                }
                if self.patience.is_none() {
                    self.advanced += region.size;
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

    fn is_eager(&self) -> bool {
        self.patience.is_none() && self.has_advance()
    }

    fn has_advance(&self) -> bool {
        self.advanced < LEAST_ADVANCE.max(self.interpreter.code.ops.len())
    }

    /// Whether a routine may be compiled now. Only the first time is free.
    pub(super) fn affords_routine(&mut self, index: usize) -> bool {
        let Some(&size) = self.routine_sizes.get(&index) else {
            return true;
        };
        if self.has_advance() {
            self.advanced += size;
            return true;
        }
        self.refusals += 1;
        self.credit += usize::from(self.refusals.is_multiple_of(REFUSALS_PER_PAUSE));
        self.spend(COST_OF_FUNCTION + size / OPS_PER_PAUSE)
    }

    /// Says whether the credit has covered the cost.
    fn spend(&mut self, cost: usize) -> bool {
        let is_covered = self.credit >= cost;
        if is_covered {
            self.credit -= cost;
        }
        is_covered
    }

    /// Whether compiling from this label is worth its cost by now, which is then taken from the credit.
    fn pays(&mut self, start: Target) -> bool {
        let entrance = self.entries.entry(start).or_default();
        let code = &mut self.interpreter.code;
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
        self.spend(cost)
    }

    pub(super) fn compile(&mut self, unit: Unit, region: &Region) -> Option<usize> {
        let executable = self.machine.executable;
        if let Unit::Routine(index) = unit {
            self.routine_sizes.insert(index, region.size);
        }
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

    /// Steps until an instruction fails, which one must by `last_pc`: the routine's variables are
    /// stale, and no engine may trust them again.
    fn step_to_fault(&mut self, last_pc: usize) -> Result<(), Pause> {
        let open_calls = self.machine.frames.len();
        for _ in self.machine.pc..=last_pc {
            match self.machine.step() {
                Err(failed @ Pause::Failed(_)) => return Err(failed),
                // A `catch` has closed the routine's frame.
                Ok(()) if self.machine.frames.len() < open_calls => return Ok(()),
                Ok(()) => {}
                Err(_) => break,
            }
        }
        panic!("native code left for a fault, but instruction {last_pc} did not fail");
    }

    /// Opens the frames that native code has left, and puts the machine where that stopped.
    fn take_over(&mut self) -> Sequel {
        let Some(compiler) = &mut self.compiler else {
            unreachable!("native code has run");
        };
        let machine = &mut *self.machine;
        let code = &self.interpreter.code;
        let exit_of = |left: &LeftFrame| -> Exit { compiler.shared.exits[left.exit as usize] };
        for caller in self.trail[1..].iter().rev() {
            let (Op::Call { pc, .. } | Op::AnyCall { pc, .. } | Op::CallIndirect { pc, .. }) =
                code.ops[exit_of(caller).op as usize]
            else {
                unreachable!("only a call has a callee");
            };
            machine.frames.push(Frame {
                caller: pc,
                fp: caller.fp as u32,
                resume: 0,
            });
        }
        let innermost = self.trail[0];
        let exit = exit_of(&innermost);
        self.trail.clear();
        machine.fp = innermost.fp;
        if let Some(guess) = exit.refutes {
            compiler.shared.refuted.insert(guess);
            match exit.unit {
                Unit::Entrance(start) => _ = self.entries.remove(&start),
                Unit::Routine(index) => compiler.shared.callees[index].size.set(Callee::UNCOMPILED),
            }
        }
        let index = exit.op as usize;
        match (exit.kind, code.ops[index]) {
            (ExitKind::Arrival, _) => {
                self.interpreter.arrive(machine, exit.op);
                Sequel::GoOn
            }
            (ExitKind::Interrupt, _) => {
                self.interpreter.arrive(machine, exit.op);
                Sequel::Fail {
                    last_pc: machine.pc,
                }
            }
            (ExitKind::Call, Op::AnyCall { pc, frame, .. }) => {
                machine.pc = pc as usize + 1;
                machine.sp = machine.fp + frame as usize + innermost.status as usize;
                Sequel::GoOn
            }
            (ExitKind::Fault, _) => {
                self.interpreter.restore(machine, index);
                Sequel::Fail {
                    last_pc: code.exits[index].last_pc as usize,
                }
            }
            (ExitKind::Before | ExitKind::Call, op) => {
                self.interpreter.restore(machine, index);
                let is_typed = matches!(machine.executable.0, Loaded::Plc(_));
                if is_typed && !matches!(op, Op::Charge { .. }) {
                    Sequel::Step
                } else {
                    Sequel::Retreat
                }
            }
        }
    }
}
