//! The register code of one run, which grows as the run reaches new places.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::emitter::Emitter;
use super::op::{Op, Reg, Target};
use super::{load_ewvm, load_typed};
use crate::assembly::{Executable, Loaded};

/// How many stack heights one label gets code for.
const MOST_VERSIONS: usize = 4;

/// A state in which register code can start: the stack is complete, and this high above `fp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) pc: usize,
    pub(super) top: Reg,
    /// Known outside any call, where it makes the globals registers too.
    pub(super) fixed_fp: Option<Reg>,
}

pub(super) struct Version {
    pub(super) entry: Entry,
    pub(super) start: Option<u32>,
    /// Whether its code only leaves, because the label has too many versions.
    pub(super) refused: bool,
    /// The version of the same instruction that was made before it.
    earlier: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Register(Reg),
    Constant(u64),
    AddressOf(Reg),
}

/// A value on the stack. Its push is deferred unless its source is its own slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub(super) source: Source,
    /// A string that has not counted the stack as an owner yet.
    pub(super) borrowed: bool,
}

/// The stepper's state at the instruction behind an operation.
pub(super) struct ExitPoint {
    pub(super) pc: u32,
    /// The last instruction that may have been fused into the operation.
    pub(super) last_pc: u32,
    pub(super) top: Reg,
    /// A part of [`Code::deferred`].
    pub(super) deferred: Range<u32>,
    /// The steps that were charged and not yet taken, this instruction's included.
    pub(super) unspent: u32,
}

#[derive(Default)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    /// One for each operation.
    pub(super) exits: Vec<ExitPoint>,
    pub(super) deferred: Vec<(Reg, Operand)>,
    pub(super) tables: Vec<Target>,
    pub(super) counting: bool,
    /// One past the last cell that code with a fixed `fp` names.
    pub(super) outer_reach: usize,
    /// The same for EWVM code inside calls, counted from `fp`. A typed routine's call checks its own frame.
    pub(super) called_reach: usize,
    pub(super) versions: Vec<Version>,
    /// The state in which each version starts, by its first operation.
    pub(super) starts: FxHashMap<Target, Entry>,
    leaders: Vec<bool>,
    latest_version: Vec<Option<u32>>,
    untranslated: Vec<u32>,
    #[cfg(test)]
    pub(super) executed: std::cell::RefCell<std::collections::BTreeSet<&'static str>>,
}

impl Code {
    pub(super) fn new(executable: &Executable, counting: bool) -> Self {
        let leaders = match &executable.0 {
            Loaded::Ewvm(loaded) => load_ewvm::leaders(&loaded.program),
            // With no leader, it stays with the stepper.
            Loaded::Vms(loaded) => vec![false; loaded.program.code.len() + 1],
            Loaded::Plc(verified) => load_typed::leaders(&verified.program),
        };
        Self {
            counting,
            latest_version: vec![None; leaders.len()],
            leaders,
            ..Self::default()
        }
    }

    /// Whether code may start at this instruction.
    pub(super) fn is_leader(&self, pc: usize) -> bool {
        self.leaders[pc]
    }

    /// The first operation for `entry`, once all that it can reach is translated.
    pub(super) fn translate(&mut self, executable: &Executable, entry: Entry) -> Option<u32> {
        let wanted = self.find_or_add(entry)?;
        let first_op = self.ops.len();
        let first_table = self.tables.len();
        while let Some(version) = self.untranslated.pop() {
            if self.versions[version as usize].start.is_none() {
                let mut emitter = Emitter::new(self, version);
                match &executable.0 {
                    Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => {
                        load_ewvm::translate(&mut emitter, &loaded.program)
                    }
                    Loaded::Plc(verified) => load_typed::translate(&mut emitter, verified),
                }
            }
        }
        for target in self.ops[first_op..]
            .iter_mut()
            .filter_map(Op::target)
            .chain(&mut self.tables[first_table..])
        {
            *target = self.versions[*target as usize]
                .start
                .expect("every version that is named gets translated");
        }
        self.versions[wanted as usize].start
    }

    /// The version to name as the target of a jump.
    pub(super) fn version(&mut self, entry: Entry) -> Target {
        self.find_or_add(entry).unwrap_or_else(|| {
            self.add(Version {
                entry,
                start: None,
                refused: true,
                earlier: None,
            })
        })
    }

    fn find_or_add(&mut self, entry: Entry) -> Option<u32> {
        let earlier = self.latest_version[entry.pc];
        let known =
            || std::iter::successors(earlier, |&version| self.versions[version as usize].earlier);
        if let Some(version) =
            known().find(|&version| self.versions[version as usize].entry == entry)
        {
            return Some(version);
        }
        if known().count() >= MOST_VERSIONS {
            return None;
        }
        self.latest_version[entry.pc] = Some(self.add(Version {
            entry,
            start: None,
            refused: false,
            earlier,
        }));
        self.latest_version[entry.pc]
    }

    fn add(&mut self, version: Version) -> u32 {
        self.versions.push(version);
        self.untranslated.push(self.versions.len() as u32 - 1);
        self.versions.len() as u32 - 1
    }

    /// The state at a jump's target.
    pub(super) fn entry_at(&self, target: Target) -> Entry {
        self.starts[&target]
    }

    #[cfg(feature = "native")]
    pub(super) fn starts_version(&self, op: Target) -> bool {
        self.starts.contains_key(&op)
    }
}
