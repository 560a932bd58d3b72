//! Chooses the operations that one native function covers: those that its start reaches without a call.
//!
//! A depth-first search gives the blocks in reverse postorder, and finds the loops: a block that is reached
//! again while it is still open is a header. `lower` relies on both. A region that grows too large is cut at
//! labels, where native code can leave and start again.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::assembly::Executable;
use crate::register::code::{Code, Entry};
use crate::register::op::{Op, Reg, Target};

/// Cranelift takes more than linear time for a larger function.
const MOST_OPS: usize = 3000;
/// How many calls are followed to find out what a routine of EWVM leaves on the stack.
const DEEPEST_SEARCH: u32 = 200;

pub(super) struct Region {
    pub(super) entry: Entry,
    /// The first operation of each block, before those that it leads to unless that closes a loop.
    pub(super) order: Vec<Target>,
    pub(super) blocks: FxHashMap<Target, Block>,
    pub(super) size: usize,
    /// The most registers that it uses.
    pub(super) reach: Reg,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub(super) is_header: bool,
    /// Whether the search has yet to finish what it leads to.
    is_open: bool,
}

impl Region {
    pub(super) fn from(start: Target, code: &mut Code, executable: &Executable) -> Self {
        Self::within(start, code, executable, |_| true)
    }

    /// A function that started inside a nest of loops would turn the nest inside out. So for such a start,
    /// this gives the way from it to the outermost loop's header, and that header.
    pub(super) fn to_outer_loop(
        &self,
        code: &mut Code,
        executable: &Executable,
    ) -> Option<(Self, Target)> {
        let start = self.order[0];
        let mut sources = FxHashMap::<_, Vec<_>>::default();
        for &first in &self.order {
            for next in successors(code, block_end(code, first)) {
                sources.entry(next).or_default().push(first);
            }
        }
        let mut nest = FxHashSet::default();
        let mut pending = vec![start];
        while let Some(first) = pending.pop() {
            for source in sources.remove(&first).unwrap_or_default() {
                nest.insert(source);
                pending.push(source);
            }
        }
        let labels = nest
            .iter()
            .copied()
            .filter(|&first| code.starts_version(first));
        let outer = labels
            .min_by_key(|&first| (code.entry_at(first).pc, first))
            .filter(|&outer| outer != start)?;
        Some((
            Self::within(start, code, executable, |first| {
                first != outer && nest.contains(&first)
            }),
            outer,
        ))
    }

    fn within(
        start: Target,
        code: &mut Code,
        executable: &Executable,
        is_wanted: impl Fn(Target) -> bool,
    ) -> Self {
        let entry = code.entry_at(start);
        let mut region = Self {
            entry,
            order: Vec::new(),
            blocks: FxHashMap::default(),
            size: 0,
            reach: entry.top,
        };
        let mut pending = vec![(start, false)];
        let mut searched = FxHashSet::default();
        while let Some((first, is_done)) = pending.pop() {
            if let Some(block) = region.blocks.get_mut(&first) {
                if is_done {
                    block.is_open = false;
                    region.order.push(first);
                }
                block.is_header |= block.is_open;
                continue;
            }
            if (region.size > MOST_OPS || !is_wanted(first)) && code.starts_version(first) {
                continue;
            }
            region.blocks.insert(
                first,
                Block {
                    is_header: false,
                    is_open: true,
                },
            );
            pending.push((first, true));
            let last = block_end(code, first);
            predict_return(code, executable, last, entry.fixed_fp, &mut searched, 0);
            region.size += last + 1 - first as usize;
            region.reach = code.exits[first as usize..=last]
                .iter()
                .fold(region.reach, |reach, exit| reach.max(exit.top + 1));
            pending.extend(successors(code, last).into_iter().map(|next| (next, false)));
        }
        region.order.reverse();
        region
    }
}

/// The last operation of the block that starts at `first`.
pub(super) fn block_end(code: &Code, first: Target) -> usize {
    let ends = |&index: &usize| {
        let mut op = code.ops[index];
        match op {
            Op::Call { .. } => code.starts_version(index as Target + 1),
            Op::AnyCall { .. } => false,
            _ => !op.goes_on() || op.target().is_some() || code.starts_version(index as Target + 1),
        }
    };
    (first as usize..).find(ends).unwrap_or(usize::MAX)
}

fn successors(code: &Code, last: usize) -> Vec<Target> {
    match code.ops[last] {
        Op::Switch { table, cases, .. } => {
            code.tables[table as usize..=(table + cases) as usize].to_vec()
        }
        Op::AnyResume { top, target, .. } => Vec::from_iter((top >= 0).then_some(target)),
        Op::Call { .. } => vec![last as Target + 1],
        mut op => op
            .goes_on()
            .then_some(last as Target + 1)
            .into_iter()
            .chain(op.target().copied())
            .collect(),
    }
}

/// If the operation waits for a call that has never returned, gives it the height of the callee's first return.
fn predict_return(
    code: &mut Code,
    executable: &Executable,
    resume: usize,
    fixed_fp: Option<Reg>,
    searched: &mut FxHashSet<usize>,
    depth: u32,
) {
    let Op::AnyResume { top: ..0, pc, .. } = code.ops[resume] else {
        return;
    };
    let Op::AnyCall {
        target: callee,
        frame,
        ..
    } = code.ops[resume - 1]
    else {
        return;
    };
    if depth > DEEPEST_SEARCH || !searched.insert(resume) {
        return;
    }
    let mut pending = vec![callee];
    let mut seen = FxHashSet::default();
    while seen.len() < MOST_OPS
        && let Some(first) = pending.pop()
    {
        if !seen.insert(first) {
            continue;
        }
        let last = block_end(code, first);
        if let Op::AnyReturn { top } = code.ops[last] {
            let entry = Entry {
                pc: pc as usize,
                top: frame + top,
                fixed_fp,
            };
            if let Some(target) = code.translate(executable, entry) {
                code.ops[resume] = Op::AnyResume {
                    top: entry.top,
                    target,
                    pc,
                };
            }
            break;
        }
        predict_return(code, executable, last, None, searched, depth + 1);
        pending.extend(successors(code, last));
    }
}
