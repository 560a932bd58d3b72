//! Unrolls a short loop that runs a known number of times, by peeling every round off it.
//!
//! ```text
//! i = 0; do { write(i); i = i + 1 } while i < 2   =>   write(0); write(1)        once the others have run
//! ```
//!
//! A trial run on the loop's constants counts the rounds. Each copy keeps its test, and the loop stays behind
//! them, so the program is right even if that count is not. It adds blocks, and so leaves the analysis stale.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::Room;
use crate::analysis::{Analysis, DefinitionId, Graph, Loops, Origin};
use crate::ir::{BlockId, Body, Constant, Exit, ExprId, Kind};
use crate::target::TargetDescription;

const MOST_ROUNDS: usize = 16;
/// Of all the copies of one loop.
const LARGEST: usize = 640;
/// How many operations and stores a counter is followed through.
const DEEPEST: u32 = 8;

/// Puts a copy of each round before a short loop that runs a known number of times. The other passes then
/// find the counter's values, and that the loop itself is never reached.
pub(super) fn unroll_loops(
    body: &mut Body,
    target: &TargetDescription,
    analysis: &Analysis,
    room: &mut Room,
) -> bool {
    if !target.costs.unrolling_pays || room.0 == 0 {
        return false;
    }
    let graph = &analysis.graph;
    let loops = Loops::of(&analysis.graph);
    let mut copied = EntitySet::new();
    let mut additions = Vec::new();
    for &header in graph
        .order
        .iter()
        .rev()
        .filter(|&&block| loops.header(block) == Some(block))
    {
        let blocks: Vec<_> = body
            .layout
            .iter()
            .copied()
            .filter(|&block| loops.contains(header, block))
            .collect();
        let &[one, other] = graph.predecessors(header) else {
            continue;
        };
        if blocks.iter().any(|&block| copied.contains(block)) {
            continue;
        }
        let (entry, latch) = if graph.dominates(header, other) {
            (one, other)
        } else {
            (other, one)
        };
        let mut trial = Trial {
            body,
            target,
            analysis,
            header,
            known: Vec::new(),
        };
        let Some(rounds) = trial.count_rounds(graph, &blocks, entry, latch) else {
            continue;
        };
        let size = body.size_of(&blocks) * rounds;
        if size <= LARGEST && room.take(size) {
            for &block in blocks.iter().chain([&entry]) {
                copied.insert(block);
            }
            let mut latest = entry;
            for _ in 0..rounds {
                let copies = copy_round(body, &blocks, header);
                body.blocks[latest].exit.retarget(|next| {
                    if next == header {
                        copies[header].unwrap_or(next)
                    } else {
                        next
                    }
                });
                latest = copies[latch].unwrap_or(latch);
                additions.extend(
                    blocks
                        .iter()
                        .filter_map(|&block| Some((blocks[0], copies[block]?))),
                );
            }
        }
    }
    let has_changed = !additions.is_empty();
    body.lay_out_before(additions);
    has_changed
}

/// The copy goes on to the loop itself.
fn copy_round(
    body: &mut Body,
    blocks: &[BlockId],
    header: BlockId,
) -> SecondaryMap<BlockId, Option<BlockId>> {
    let mut copies = SecondaryMap::new();
    for &block in blocks {
        let mut copy = body.blocks[block].clone();
        for statement in &mut copy.statements {
            *statement = body.copy(*statement);
        }
        let copy = body.blocks.push(copy);
        body.copy_exit(block, copy);
        copies[block] = Some(copy);
    }
    for &copy in blocks.iter().filter_map(|&block| copies[block].as_ref()) {
        body.blocks[copy].exit.retarget(|next| {
            if next == header {
                header
            } else {
                copies[next].unwrap_or(next)
            }
        });
    }
    copies
}

/// A run of a loop on those of its variables that are known.
struct Trial<'a> {
    body: &'a Body,
    target: &'a TargetDescription,
    analysis: &'a Analysis,
    header: BlockId,
    known: Vec<(DefinitionId, Constant)>,
}

impl Trial<'_> {
    fn count_rounds(
        &mut self,
        graph: &Graph,
        blocks: &[BlockId],
        entry: BlockId,
        latch: BlockId,
    ) -> Option<usize> {
        self.arrive_from(entry);
        for round in 1..=MOST_ROUNDS {
            let leaves = |&block: &BlockId| {
                let Exit::Branch {
                    condition,
                    then,
                    otherwise,
                } = self.body.blocks[block].exit
                else {
                    return false;
                };
                matches!(self.value(condition, 0), Some(Constant::Bool(holds)) if !blocks.contains(if holds { &then } else { &otherwise }))
            };
            if blocks
                .iter()
                .filter(|&&block| graph.dominates(block, latch))
                .any(leaves)
            {
                return Some(round);
            }
            self.arrive_from(latch);
        }
        None
    }

    fn arrive_from(&mut self, block: BlockId) {
        let definitions = &self.analysis.values.definitions;
        let edge = self.analysis.graph.edge(block, self.header);
        let brought = definitions.phis[self.header].iter().filter_map(|&phi| {
            match &definitions.all[phi].origin {
                Origin::Phi(operands) => Some((phi, self.defined(operands[edge], 0)?)),
                _ => None,
            }
        });
        self.known = brought.collect();
    }

    fn defined(&self, id: DefinitionId, depth: u32) -> Option<Constant> {
        let definition = &self.analysis.values.definitions.all[id];
        self.analysis
            .values
            .constant(definition.value)
            .cloned()
            .or_else(|| match definition.origin {
                Origin::Store(store) if matches!(self.body[store].kind, Kind::Store) => {
                    self.value(self.body[store].operands[1], depth + 1)
                }
                _ => self
                    .known
                    .iter()
                    .find(|(phi, _)| *phi == id)
                    .map(|(_, constant)| constant.clone()),
            })
    }

    fn value(&self, id: ExprId, depth: u32) -> Option<Constant> {
        let expr = &self.body[id];
        match &expr.kind {
            _ if depth > DEEPEST => None,
            Kind::Constant(constant) => Some(constant.clone()),
            Kind::Load => self.defined(self.analysis.values.definition(expr)?, depth),
            Kind::Op(op) => {
                let operands: Option<SmallVec<[_; 2]>> = expr
                    .operands
                    .iter()
                    .map(|&operand| self.value(operand, depth + 1))
                    .collect();
                self.target.evaluate(*op, &operands?, self.analysis.stage)
            }
            _ => None,
        }
    }
}
