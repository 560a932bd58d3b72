//! The second half of a deoptimisation: from native frames back to the machine's own.
//!
//! Native code keeps no list of open calls, since its calls are the processor's. When it leaves, each of
//! its frames writes back what it has cached, and adds itself to a trail:
//!
//! ```text
//! main calls f calls g, which leaves      trail: g, f, main      frames made: main's call, f's call
//! ```
//!
//! Afterwards the machine is exactly as the stepper would have left it, unless a fault is about to follow.

use super::compiler::CalleeEntry;
use super::lower::{ExitKind, SideExit, Unit};
use super::runner::Runner;
use crate::assembly::Loaded;
use crate::machine::{Frame, Pause};
use crate::register::op::Op;

#[derive(Clone, Copy)]
pub(super) struct LeftFrame {
    /// Its number among the run's side exits.
    pub(super) exit: u32,
    pub(super) fp: usize,
    /// What its callee gave back, if it has left after a call.
    pub(super) status: i64,
}

/// What follows once native code has left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequel {
    /// Any engine goes on.
    GoOn,
    /// The stepper carries out an instruction that typed code always leaves to it.
    Step,
    /// The stepper carries out an instruction that native code has given up on.
    Retreat,
    /// The stepper fails, at this instruction or before it.
    Fail { last_pc: usize },
}

impl Runner<'_, '_, '_> {
    /// Opens the frames that native code has left, and puts the machine where that stopped.
    pub(super) fn take_over(&mut self) -> Sequel {
        while self.trail.len() > 1
            && let Some(caller) = self.trail.pop()
        {
            self.open_frame(caller);
        }
        let innermost = self.trail.pop().expect("native code ends only by leaving");
        let exit = self.side_exit(innermost);
        self.invalidate(exit);
        self.machine.fp = innermost.fp;
        self.resume_at(exit, innermost.status)
    }

    fn side_exit(&self, frame: LeftFrame) -> SideExit {
        let compiler = self.compiler.as_ref().expect("native code has run");
        compiler.shared.exits[frame.exit as usize]
    }

    fn open_frame(&mut self, caller: LeftFrame) {
        let call = self.interpreter.code.ops[self.side_exit(caller).op as usize];
        let (Op::Call { pc, .. } | Op::AnyCall { pc, .. } | Op::CallIndirect { pc, .. }) = call
        else {
            unreachable!("only a call has a callee");
        };
        self.machine.frames.push(Frame {
            caller: pc,
            fp: caller.fp as u32,
            resume: 0,
        });
    }

    /// If the exit refutes a speculation, throws away the function that has made it.
    fn invalidate(&mut self, exit: SideExit) {
        let Some(speculation) = exit.refutes else {
            return;
        };
        let shared = &mut self.compiler.as_mut().expect("native code has run").shared;
        shared.refuted.insert(speculation);
        match exit.unit {
            Unit::Entrance(label) => {
                self.entrances.remove(&label);
                self.tiering.cool(label);
            }
            Unit::Routine(index) => shared.callees[index].size.set(CalleeEntry::UNCOMPILED),
        }
    }

    fn resume_at(&mut self, exit: SideExit, status: i64) -> Sequel {
        let machine = &mut *self.machine;
        let code = &self.interpreter.code;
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
                machine.sp = machine.fp + frame as usize + status as usize;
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

    /// Steps until an instruction fails, which one must by `last_pc`: the routine's variables are
    /// stale, and no engine may trust them again.
    pub(super) fn step_to_fault(&mut self, last_pc: usize) -> Result<(), Pause> {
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
}
