//! The register form of both dialects, and the engines that run it.
//!
//! A register is a cell at a fixed distance from `fp`, so register code and the stepper share one
//! stack. Code is translated for a known stack height, which makes each stack slot a register; pushes
//! of constants and variables are deferred until an operation names them directly.
//!
//! Register code covers only the usual case. Before a fault, a limit or anything odd, an operation
//! *leaves*: the deferred pushes are carried out, and the stepper takes over at the same instruction.
//! It hands back at the next label. A label reached with too many different heights stays with the stepper.

#[cfg(test)]
mod agreement;
mod code;
mod emitter;
mod interpret;
mod load_ewvm;
mod load_typed;
#[cfg(feature = "native")]
pub(crate) mod native;
mod op;

use self::code::{Code, Entry, Source};
use self::interpret::Exit;
use self::op::{Op, Reg, Target};
use crate::machine::{Machine, Pause};

/// Whether this is the checking build, whose engines check even the accesses that the loaders
/// vouch for.
const CHECKED: bool = cfg!(any(debug_assertions, test, feature = "checked-access"));

pub(crate) struct Interpreter {
    code: Code,
}

impl Interpreter {
    /// How many jumps it makes before it looks up from its work.
    pub(crate) const PATIENCE: u32 = 4000;

    /// The result serves this machine only: the frames that it opens point into its code.
    pub(crate) fn new(machine: &mut Machine<'_>) -> Self {
        for frame in &mut machine.frames {
            frame.resume = 0;
        }
        let counting = machine.limits.count_steps || machine.limits.steps.is_some();
        Self {
            code: Code::new(machine.executable, counting),
        }
    }

    pub(crate) fn resume(&mut self, machine: &mut Machine<'_>) -> Pause {
        loop {
            let advanced = match self.enter(machine) {
                Some(start) => self.run(machine, start, Self::PATIENCE).map(drop),
                None => machine.step(),
            };
            if let Err(pause) = advanced {
                return pause;
            }
        }
    }

    /// Says whether it has stopped at a loop, after `patience` jumps.
    fn run(
        &mut self,
        machine: &mut Machine<'_>,
        start: Target,
        patience: u32,
    ) -> Result<bool, Pause> {
        match interpret::run(&self.code, machine, start, patience) {
            Exit::Before(op) => {
                self.restore(machine, op);
                machine.step()?
            }
            Exit::Looping(target) => {
                self.arrive(machine, target);
                return Ok(true);
            }
            Exit::Served(op, result) => {
                machine.steps = machine
                    .steps
                    .saturating_sub(u64::from(self.code.exits[op].unspent).saturating_sub(1));
                machine.conclude(result)?
            }
            Exit::Returned(op) => {
                let top = (machine.sp - machine.fp) as Reg;
                let pc = machine.pc as u32;
                if let Some(target) = self.enter(machine) {
                    self.code.ops[op] = Op::AnyResume { top, target, pc };
                }
            }
        }
        Ok(false)
    }

    /// Puts the machine at the label where this operation stands.
    fn arrive(&self, machine: &mut Machine<'_>, target: Target) {
        let entry = self.code.entry_at(target);
        machine.pc = entry.pc;
        machine.sp = machine.fp + entry.top as usize;
    }

    /// The register code for the machine's present state, translated if need be.
    fn enter(&mut self, machine: &mut Machine<'_>) -> Option<u32> {
        if machine.ended.is_some()
            || !self.code.is_leader(machine.pc)
            || machine.limits.interrupt.is_raised()
        {
            return None;
        }
        let fixed_fp = machine.frames.is_empty().then_some(machine.fp as Reg);
        let entry = Entry {
            pc: machine.pc,
            top: (machine.sp - machine.fp) as Reg,
            fixed_fp,
        };
        let start = self.code.translate(machine.executable, entry)?;
        // What `interpret::run` relies on: every register of every open frame is a cell of the stack.
        let end = self
            .code
            .outer_reach
            .max(machine.fp + self.code.called_reach);
        machine
            .cells
            .reach(end, &mut machine.budget)
            .ok()
            .map(|()| start)
    }

    /// Puts the machine where the stepper would be, just before the instruction behind `op`.
    fn restore(&self, machine: &mut Machine<'_>, op: usize) {
        let exit = &self.code.exits[op];
        let fp = machine.fp;
        let cell = |register: Reg| fp.wrapping_add_signed(register as isize);
        for &(slot, operand) in
            &self.code.deferred[exit.deferred.start as usize..exit.deferred.end as usize]
        {
            let value = match operand.source {
                Source::Register(register) => machine.cells.all[cell(register)],
                Source::Constant(bits) => bits,
                Source::AddressOf(register) => cell(register) as u64,
            };
            if operand.borrowed {
                machine.typed.strings.retain(value);
            }
            machine.cells.all[cell(slot)] = value;
        }
        machine.pc = exit.pc as usize;
        machine.sp = cell(exit.top);
        machine.steps = machine.steps.saturating_sub(exit.unspent.into());
    }
}
