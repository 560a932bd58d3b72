//! What the two loaders share: the stack of deferred pushes, the counting of steps, and control flow.

use super::code::{Code, Entry, ExitPoint, Operand, Source};
use super::op::Term::{self, Bits, Register};
use super::op::{Binary, Branch, Domain, Immediate, Op, Reg, Relation, Target, Unary};

/// Deferred pushes are copied into each exit point, so they are kept few.
const MOST_DEFERRED: usize = 8;
/// The longest block that is translated again in place of a jump to it.
pub(super) const SHORT_BLOCK: usize = 16;

/// A comparison of the top two values, and what the instructions after it do with the answer.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) domain: Domain,
    pub(super) relation: Relation,
    /// Whether there is one value, to compare with zero.
    pub(super) unary: bool,
}

/// Translates from one version for as long as control can fall through.
pub(super) struct Emitter<'a> {
    pub(super) code: &'a mut Code,
    /// The next instruction.
    pub(super) pc: usize,
    /// The first free register.
    pub(super) top: Reg,
    pub(super) fixed_fp: Option<Reg>,
    /// Whether the next instruction can be reached.
    open: bool,
    /// The topmost values. One that names a register names a lower one, which holds its own value.
    window: Vec<Operand>,
    /// The first operation that control reaches only through the ones before it, from this one on.
    run_start: usize,
    run_steps: u32,
    /// Whether this is a second copy of a block, and how many were made in a row.
    copying: bool,
    copies: usize,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(code: &'a mut Code, version: Target) -> Self {
        let Entry { pc, top, fixed_fp } = code.versions[version as usize].entry;
        let run_start = code.ops.len();
        let mut emitter = Self {
            code,
            pc,
            top,
            fixed_fp,
            open: true,
            window: Vec::new(),
            run_start,
            run_steps: 0,
            copying: false,
            copies: 0,
        };
        emitter.begin(version);
        emitter
    }

    /// Calls `instruction` until control cannot go on. It says where control goes if not to the next
    /// instruction. `is_short` says whether a block soon ends in a conditional jump or a return.
    pub(super) fn drive(
        &mut self,
        is_short: impl Fn(usize) -> bool,
        mut instruction: impl FnMut(&mut Self) -> Option<usize>,
    ) {
        while self.open {
            let jump = instruction(self);
            if self.open && (jump.is_some() || (!self.copying && self.code.is_leader(self.pc))) {
                self.pc = jump.unwrap_or(self.pc);
                self.link(&is_short);
            }
        }
    }

    fn link(&mut self, is_short: impl Fn(usize) -> bool) {
        self.flush();
        let version = self.version(self.pc);
        if self.code.versions[version as usize].start.is_none() {
            self.begin(version);
        } else if self.copies < 2 && is_short(self.pc) {
            // This turns a loop's jump back to its test into the test itself.
            self.copying = true;
            self.copies += 1;
        } else {
            self.emit(Op::Jump(version));
            self.close();
        }
    }

    fn begin(&mut self, version: Target) {
        self.end_run();
        let version = &mut self.code.versions[version as usize];
        version.start = Some(self.code.ops.len() as u32);
        self.code
            .starts
            .insert(self.code.ops.len() as u32, version.entry);
        self.copying = false;
        self.copies = 0;
        if version.refused {
            self.leave()
        } else {
            self.start_run()
        }
    }

    fn start_run(&mut self) {
        self.end_run();
        if self.code.counting {
            self.emit(Op::Charge { steps: 0 });
        }
    }

    fn end_run(&mut self) {
        if let Some(Op::Charge { steps }) = self.code.ops.get_mut(self.run_start) {
            *steps = self.run_steps;
        }
        for exit in &mut self.code.exits[self.run_start..] {
            exit.unspent = if self.code.counting {
                self.run_steps - exit.unspent
            } else {
                0
            };
        }
        self.run_start = self.code.ops.len();
        self.run_steps = 0;
    }

    /// After an operation that does not go on to the next.
    pub(super) fn close(&mut self) {
        self.end_run();
        self.open = false;
    }

    /// Hands this instruction, and what follows it, to the stepper.
    pub(super) fn leave(&mut self) {
        self.emit(Op::Leave);
        self.close();
    }

    /// After an operation that may not go on at once: the steps so far must be exact there.
    pub(super) fn split_run(&mut self) {
        self.copying = false;
        self.start_run();
    }

    pub(super) fn version(&mut self, pc: usize) -> Target {
        self.code.version(Entry {
            pc,
            top: self.top,
            fixed_fp: self.fixed_fp,
        })
    }

    pub(super) fn advance(&mut self, instructions: usize) {
        self.pc += instructions;
        self.run_steps += instructions as u32;
    }

    /// The operation's operands must still be on the stack, so that it can leave.
    pub(super) fn emit(&mut self, op: Op) {
        let start = self.code.deferred.len() as u32;
        let slots = self.top - self.window.len() as Reg..;
        let deferred = slots.zip(self.window.iter().copied());
        self.code
            .deferred
            .extend(deferred.filter(|&(slot, operand)| operand.source != Source::Register(slot)));
        let deferred = start..self.code.deferred.len() as u32;
        self.code.exits.push(ExitPoint {
            pc: self.pc as u32,
            last_pc: self.pc as u32,
            top: self.top,
            deferred,
            unspent: self.run_steps,
        });
        self.code.ops.push(op);
    }

    /// Emits an operation that replaces `taken` values by its result, given the register for that.
    pub(super) fn produce(&mut self, taken: usize, op: impl FnOnce(Reg) -> Op) {
        self.emit(op(self.top - taken as Reg));
        self.pop(taken);
        self.push(Source::Register(self.top));
    }

    pub(super) fn consume(&mut self, taken: usize, op: Op) {
        self.emit(op);
        self.pop(taken);
    }

    pub(super) fn unary(&mut self, op: fn(Unary) -> Op) {
        let src = self.register(0);
        self.produce(1, |dst| op(Unary { dst, src }));
    }

    pub(super) fn binary(&mut self, op: impl FnOnce(Binary) -> Op) {
        let left = self.register(1);
        let right = self.register(0);
        self.produce(2, |dst| op(Binary { dst, left, right }));
    }

    /// Replaces two values, of which the one `variable` places under the top is the left operand.
    pub(super) fn immediate(
        &mut self,
        variable: usize,
        right: i64,
        op: impl FnOnce(Immediate) -> Op,
    ) {
        let left = self.register(variable);
        self.produce(2, |dst| op(Immediate { dst, left, right }));
    }

    /// Has the stepper carry out this instruction, which makes the stack `top` high.
    pub(super) fn serve(&mut self, top: Reg) {
        self.flush();
        self.emit(Op::Serve {
            pc: self.pc as u32,
            top: self.top,
        });
        self.top = top;
    }

    pub(super) fn push(&mut self, source: Source) {
        self.push_operand(Operand {
            source,
            borrowed: false,
        });
    }

    pub(super) fn push_operand(&mut self, operand: Operand) {
        self.window.push(operand);
        self.top += 1;
        if self.window.len() > MOST_DEFERRED {
            self.settle(MOST_DEFERRED);
            self.window.remove(0);
        }
    }

    pub(super) fn pop(&mut self, count: usize) {
        self.window
            .truncate(self.window.len().saturating_sub(count));
        self.top -= count as Reg;
    }

    /// The value `below` places under the top.
    pub(super) fn peek(&self, below: usize) -> Operand {
        let in_place = Operand {
            source: Source::Register(self.slot(below)),
            borrowed: false,
        };
        self.window
            .len()
            .checked_sub(below + 1)
            .map_or(in_place, |index| self.window[index])
    }

    pub(super) fn constant(&self, below: usize) -> Option<u64> {
        if let Source::Constant(bits) = self.peek(below).source {
            Some(bits)
        } else {
            None
        }
    }

    pub(super) fn slot(&self, below: usize) -> Reg {
        self.top - 1 - below as Reg
    }

    /// A register that holds the value `below` places under the top.
    pub(super) fn register(&mut self, below: usize) -> Reg {
        if let Source::Register(register) = self.peek(below).source {
            return register;
        }
        self.settle(below);
        self.slot(below)
    }

    /// Carries out a deferred push.
    pub(super) fn settle(&mut self, below: usize) {
        let operand = self.peek(below);
        let dst = self.slot(below);
        if operand.source != Source::Register(dst) {
            self.copy(dst, operand.source);
            let index = self.window.len() - 1 - below;
            self.window[index] = Operand {
                source: Source::Register(dst),
                borrowed: false,
            };
            if operand.borrowed {
                self.emit(Op::Retain { src: dst });
            }
        }
    }

    fn copy(&mut self, dst: Reg, source: Source) {
        self.emit(match source {
            Source::Register(src) => Op::Move(Unary { dst, src }),
            Source::Constant(bits) => Op::Constant { dst, bits },
            Source::AddressOf(src) => Op::AddressOf(Unary { dst, src }),
        });
    }

    pub(super) fn flush(&mut self) {
        self.flush_under(0);
        self.window.clear();
    }

    /// Carries out every deferred push but those of the top `kept` values.
    pub(super) fn flush_under(&mut self, kept: usize) {
        for below in kept..self.window.len() {
            self.settle(below);
        }
    }

    /// Before `register` changes: carries out the pushes under the top that still read it.
    pub(super) fn detach(&mut self, register: Reg) {
        for below in 1..self.window.len() {
            if self.peek(below).source == Source::Register(register) || self.slot(below) == register
            {
                self.settle(below);
            }
        }
    }

    /// Pops the top value into a lower register, if possible by redirecting the operation that made it.
    pub(super) fn assign(&mut self, register: Reg) {
        self.detach(register);
        match self.producer(0).and_then(Op::destination) {
            Some(destination) => *destination = register,
            None => self.copy(register, self.peek(0).source),
        }
        self.pop(1);
    }

    /// The last operation, if all that it did was make the value `below` places under the top, and
    /// no other value on the stack comes from that one. The caller may fuse more into it.
    pub(super) fn producer(&mut self, below: usize) -> Option<&mut Op> {
        let slot = self.slot(below);
        let own = Source::Register(slot);
        if self.peek(below).source != own || (0..below).any(|above| self.peek(above).source == own)
        {
            return None;
        }
        let last = self.code.ops[self.run_start..].last_mut()?;
        if last.destination().copied() != Some(slot) {
            return None;
        }
        self.code.exits.last_mut()?.last_pc = self.pc as u32;
        Some(last)
    }

    pub(super) fn swap(&mut self) {
        let upper = self.slot(0);
        let lower = self.slot(1);
        let is_deferred = |operand: Operand| !matches!(operand.source, Source::Register(register) if register >= lower);
        if is_deferred(self.peek(0)) && is_deferred(self.peek(1)) {
            let length = self.window.len();
            self.window.swap(length - 2, length - 1);
        } else {
            for below in 0..2 {
                self.settle(below);
            }
            self.emit(Op::Swap(Unary {
                dst: lower,
                src: upper,
            }));
        }
    }

    /// Translates the test at `pc` together with the `nots` after it, leaving 1 or 0.
    pub(super) fn compare(&mut self, test: Test, nots: usize) {
        let relation = test.relation.negated_if(nots % 2 == 1);
        match (test.domain, self.constant(0)) {
            (Domain::Int, _) if test.unary => {
                let left = self.register(0);
                self.produce(1, |dst| {
                    Op::CompareImm(
                        relation,
                        Immediate {
                            dst,
                            left,
                            right: 0,
                        },
                    )
                });
            }
            (_, _) if test.unary => self.serve(self.top),
            (Domain::Int, Some(right)) => {
                self.immediate(1, right as i64, |op| Op::CompareImm(relation, op))
            }
            (domain, _) => self.binary(|op| Op::Compare(domain, relation, op)),
        }
        self.advance(if test.unary && test.domain != Domain::Int {
            1
        } else {
            1 + nots
        });
    }

    /// Translates `length` instructions that go to `target` when the test comes out as `taken_when`.
    /// Gives the instruction where translation goes on.
    pub(super) fn branch(
        &mut self,
        test: Test,
        taken_when: bool,
        length: usize,
        target: usize,
    ) -> usize {
        let taken = if test.unary { 1 } else { 2 };
        self.flush_under(taken);
        let left = self.register(taken - 1);
        let constant = if test.unary {
            Some(0)
        } else {
            self.constant(0)
        };
        let constant = constant
            .map(|bits| bits as i64)
            .filter(|&bits| match test.domain {
                Domain::Int => bits != i64::MIN && bits != i64::MAX,
                Domain::Real => true,
                Domain::AnyInt | Domain::Any => f64::from_bits(bits as u64).fract() == 0.0,
                Domain::Unsigned | Domain::AnyNumber => false,
            });
        let right = match constant {
            Some(bits) => Bits(bits),
            None => Register(self.register(0)),
        };

        let state = |pc| Entry {
            pc,
            top: self.top - taken as Reg,
            fixed_fp: self.fixed_fp,
        };
        let next = state(self.pc + length);
        let jump = state(target);
        // A copy of a loop's test jumps back into the body, and falls out of the loop.
        let (jump, next, taken_when) = if self.copying {
            (next, jump, !taken_when)
        } else {
            (jump, next, taken_when)
        };
        let target = self.code.version(jump);
        self.consume(
            taken,
            branch_op(
                test.domain,
                test.relation.negated_if(!taken_when),
                left,
                right,
                target,
            ),
        );
        self.advance(length);
        self.pc = next.pc;
        self.split_run();
        next.pc
    }
}

fn branch_op(domain: Domain, relation: Relation, left: Reg, right: Term, target: Target) -> Op {
    let with = |right| Branch {
        left,
        target,
        right,
    };
    let between = |left, right| Branch {
        left,
        target,
        right,
    };
    match (domain, relation.ordered(), right) {
        (Domain::Int, Relation::LESS, Bits(right)) => Op::BranchLessImm(with(right)),
        (Domain::Int, Relation::AT_MOST, Bits(right)) => Op::BranchLessImm(with(right + 1)),
        (Domain::Int, Relation::GREATER, Bits(right)) => Op::BranchGreaterImm(with(right)),
        (Domain::Int, Relation::AT_LEAST, Bits(right)) => Op::BranchGreaterImm(with(right - 1)),
        (Domain::Int, Relation::EQUAL, Bits(right)) => Op::BranchEqualImm(with(right)),
        (Domain::Int, _, Bits(right)) => Op::BranchUnequalImm(with(right)),
        (Domain::Int, Relation::LESS, Register(right)) => Op::BranchLess(between(left, right)),
        (Domain::Int, Relation::AT_MOST, Register(right)) => Op::BranchAtMost(between(left, right)),
        (Domain::Int, Relation::GREATER, Register(right)) => Op::BranchLess(between(right, left)),
        (Domain::Int, Relation::AT_LEAST, Register(right)) => {
            Op::BranchAtMost(between(right, left))
        }
        (Domain::Int, Relation::EQUAL, Register(right)) => Op::BranchEqual(between(left, right)),
        (Domain::Int, _, Register(right)) => Op::BranchUnequal(between(left, right)),
        (Domain::Real, _, Bits(right)) => Op::BranchRealImm(relation, with(right)),
        (Domain::Real, _, Register(right)) => Op::BranchReal(relation, between(left, right)),
        (Domain::AnyInt, _, Bits(right)) => Op::AnyBranchImm(relation, with(right)),
        (_, _, Bits(right)) => Op::AnyBranchEqualImm(relation, with(right)),
        (_, _, Register(right)) => Op::BranchOther(domain, relation, between(left, right)),
    }
}
