//! Makes the blocks of a function.
//!
//! A block is made, and later entered, which gives it its place in the layout. Statements that follow
//! an exit go into a block that nothing reaches, so a frontend need not ask whether code is dead.

use crate::builder::{Builder, Held, Operand};
use crate::ir::{Block, BlockId, Exit, ExprId, LocalId, Trap, TrapKind};
use crate::op::{Mode, Op, Relation};
use crate::span::Span;
use crate::types::TypeId;

/// The role of the block in which [`Builder::count`] moves its counter.
pub(crate) const STEP: &str = "step";

impl Builder<'_> {
    pub fn block(&mut self, role: &'static str) -> BlockId {
        self.body.blocks.push(Block {
            role,
            statements: Vec::new(),
            exit: Exit::Stop(Vec::new()),
            exit_span: Span::NONE,
        })
    }

    /// Goes on in `block`. The block before, if it is still open, falls into it.
    pub fn enter(&mut self, block: BlockId) {
        self.jump(block);
        self.body.layout.push(block);
        self.current = Some(block);
    }

    /// Puts what `build` emits before the start of a function that is finished.
    pub fn prepend(&mut self, build: impl FnOnce(&mut Self)) {
        let old = std::mem::take(&mut self.body.layout);
        let start = self.block("start");
        self.enter(start);
        build(self);
        self.jump(old[0]);
        self.body.layout.extend(old);
    }

    /// Whether control can come here from the statement before.
    pub fn is_open(&self) -> bool {
        self.current.is_some()
    }

    fn open_block(&mut self) -> &mut Block {
        let block = self.current.unwrap_or_else(|| self.block("dead"));
        if self.current.is_none() {
            self.enter(block);
        }
        &mut self.body.blocks[block]
    }

    /// Adds a statement. Any value that it has is dropped.
    pub fn emit(&mut self, statement: ExprId) {
        self.open_block().statements.push(statement);
    }

    pub fn emit_op(&mut self, op: Op, operands: impl crate::Operands) {
        let statement = self.op(op, operands);
        self.emit(statement);
    }

    pub fn assign(&mut self, address: impl Operand, value: impl Operand) {
        let statement = self.store(address, value);
        self.emit(statement);
    }

    pub fn assign_local(&mut self, local: LocalId, value: impl Operand) {
        let address = self.address(local);
        self.assign(address, value);
    }

    pub fn exit(&mut self, exit: Exit) {
        let span = self.span;
        let block = self.open_block();
        block.exit = exit;
        block.exit_span = span;
        self.current = None;
    }

    pub fn jump(&mut self, target: BlockId) {
        if self.is_open() {
            self.exit(Exit::Jump(target));
        }
    }

    pub fn branch(&mut self, condition: ExprId, then: BlockId, otherwise: BlockId) {
        self.exit(Exit::Branch {
            condition,
            then,
            otherwise,
        });
    }

    /// Goes on in a new block if the condition holds, and to `otherwise` if not.
    pub fn require(&mut self, condition: ExprId, role: &'static str, otherwise: BlockId) {
        let then = self.block(role);
        self.branch(condition, then, otherwise);
        self.enter(then);
    }

    pub fn trap(&mut self, kind: TrapKind, message: impl Into<String>, value: Option<ExprId>) {
        self.exit(Exit::Trap(
            Trap {
                kind,
                message: message.into(),
            },
            value,
        ));
    }

    /// Ends one round of a counted loop: unless the integer at `counter` has reached `limit`, moves it one
    /// nearer and goes to `body`. It never passes the limit, so it cannot overflow.
    pub fn count(
        &mut self,
        counter: Held,
        limit: Held,
        upward: bool,
        body: BlockId,
        done: BlockId,
    ) {
        let (relation, step) = if upward {
            (Relation::Less, Op::Add(Mode::Exact))
        } else {
            (Relation::Greater, Op::Sub(Mode::Exact))
        };
        let value = self.load(counter);
        let more = self.compare(value, relation, limit);
        self.require(more, STEP, done);
        let value = self.load(counter);
        let ty = self.ty(value);
        let value = self.ordinal(value);
        let stepped = self.op(step, (value, 1));
        let stepped = self.with_ordinal(ty, stepped);
        self.assign(counter, stepped);
        self.jump(body);
    }

    /// An integer, boolean or character as an integer.
    pub fn ordinal(&mut self, value: ExprId) -> ExprId {
        if self.ty(value) == TypeId::INT {
            value
        } else {
            self.folded(Op::Ordinal, (value,))
        }
    }

    /// The value of the type `ty` that has this ordinal.
    pub fn with_ordinal(&mut self, ty: TypeId, ordinal: ExprId) -> ExprId {
        match ty {
            TypeId::BOOL => self.folded(Op::ToBool, (ordinal,)),
            TypeId::CHAR => self.folded(Op::ToChar, (ordinal,)),
            _ => ordinal,
        }
    }

    /// Runs `body` for each integer from `first` up to, but without, `end`.
    pub fn for_range(
        &mut self,
        first: impl Operand,
        end: impl Operand + Copy,
        body: impl FnOnce(&mut Self, LocalId),
    ) {
        let counter = self.local("index", TypeId::INT);
        let test = self.block("loop");
        let done = self.block("endloop");
        self.assign_local(counter, first);
        self.enter(test);
        let more = self.compare(counter, Relation::Less, end);
        self.require(more, "do", done);
        body(self, counter);
        let next = self.op(Op::Add(Mode::Exact), (counter, 1));
        self.assign_local(counter, next);
        self.jump(test);
        self.enter(done);
    }
}
