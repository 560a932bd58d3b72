//! Small pieces of Cranelift code that every part of the lowering is built from.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, Inst, InstBuilder, Value};

use super::ranges::Range;
use super::refine::Check;
use super::{Dialect, Lowering};
use crate::register::native::runtime::Helper;
use crate::register::op::Relation;

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn int(&mut self, value: i64) -> Value {
        self.cursor.ins().iconst(I64, value)
    }

    pub(super) fn fp(&mut self) -> Value {
        match self.task.region.entry.fixed_fp {
            Some(fp) => self.int(fp.into()),
            None => self.low_half(self.place),
        }
    }

    /// Where the cell of that number lies.
    pub(super) fn cell_address(&mut self, cell: Value) -> Value {
        self.element_address(self.cells, cell, 8)
    }

    pub(super) fn element_address(&mut self, base: Value, index: Value, size: i64) -> Value {
        let offset = self.cursor.ins().imul_imm_s(index, size);
        self.cursor.ins().iadd(base, offset)
    }

    pub(super) fn real_constant(&mut self, bits: i64) -> Value {
        self.cursor.ins().f64const(f64::from_bits(bits as u64))
    }

    pub(super) fn is_within(&mut self, value: Value, range: Range) -> Value {
        match (range.low, range.high) {
            (i64::MIN, high) => {
                return self
                    .cursor
                    .ins()
                    .icmp_imm_s(IntCC::SignedLessThanOrEqual, value, high);
            }
            (low, i64::MAX) => {
                return self
                    .cursor
                    .ins()
                    .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, value, low);
            }
            _ => {}
        }
        // Below the range, the distance wraps round to a large one. So one comparison tests both ends.
        let distance = self
            .cursor
            .ins()
            .iadd_imm_s(value, range.low.wrapping_neg());
        if range.is_empty() {
            return self
                .cursor
                .ins()
                .icmp_imm_s(IntCC::UnsignedLessThan, distance, 0);
        }
        let width = range.high.wrapping_sub(range.low);
        self.cursor
            .ins()
            .icmp_imm_s(IntCC::UnsignedLessThanOrEqual, distance, width)
    }

    pub(super) fn compare_reals(&mut self, relation: Relation, left: Value, right: Value) -> Value {
        // Not every processor has the conditions that hold for NaN.
        let is_negated = relation != relation.ordered();
        let condition = match relation.negated_if(is_negated) {
            Relation::LESS => FloatCC::LessThan,
            Relation::AT_MOST => FloatCC::LessThanOrEqual,
            Relation::GREATER => FloatCC::GreaterThan,
            Relation::AT_LEAST => FloatCC::GreaterThanOrEqual,
            _ => FloatCC::Equal,
        };
        let holds = self.cursor.ins().fcmp(condition, left, right);
        if is_negated {
            self.cursor.ins().icmp_imm_s(IntCC::Equal, holds, 0)
        } else {
            holds
        }
    }

    /// A helper takes the runner and three integers, of which it may ignore the last ones.
    pub(super) fn call_helper(&mut self, helper: Helper, given: &[Value]) -> Value {
        let address = self.int(helper as usize as i64);
        let mut arguments = [self.int(0); 4];
        arguments[0] = self.int(self.task.shared.addresses.runner as i64);
        arguments[1..=given.len()].copy_from_slice(given);
        let call = self
            .cursor
            .ins()
            .call_indirect(self.helper, address, &arguments);
        self.cursor.func.dfg.first_result(call)
    }

    pub(super) fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    /// Goes on if the condition holds, and to `otherwise` if not.
    pub(super) fn require(&mut self, condition: Value, otherwise: Block) -> Inst {
        let is_cold = self
            .cursor
            .current_block()
            .is_some_and(|block| self.cursor.func.layout.is_cold(block));
        let next = if is_cold {
            self.cold_block()
        } else {
            self.block()
        };
        let branch = self.cursor.ins().brif(condition, next, &[], otherwise, &[]);
        self.cursor.goto_bottom(next);
        branch
    }

    /// Goes on if the index, counted from 0, is below the length.
    pub(super) fn require_index(&mut self, index: Value, length: Value, otherwise: Block) {
        let is_inside = self
            .cursor
            .ins()
            .icmp(IntCC::UnsignedLessThan, index, length);
        let branch = self.require(is_inside, otherwise);
        self.notes
            .checks
            .insert(branch, Check::Index { index, length });
    }

    /// Cranelift would load the mask for an `and` anew at each use.
    pub(super) fn low_half(&mut self, word: Value) -> Value {
        let half = self.cursor.ins().ireduce(I32, word);
        self.cursor.ins().uextend(I64, half)
    }

    /// For the call that has just given this result.
    pub(super) fn note_harmless(&mut self, result: Value) {
        let call = self.cursor.func.dfg.value_def(result).unwrap_inst();
        self.notes.harmless_calls.insert(call);
    }

    /// Runs `rare`, which may not change what is cached, if the condition does not hold.
    pub(super) fn unless(&mut self, condition: Value, rare: impl FnOnce(&mut Self)) {
        let cold = self.cold_block();
        let after = self.block();
        self.cursor.ins().brif(condition, after, &[], cold, &[]);
        self.cursor.goto_bottom(cold);
        rare(self);
        self.cursor.ins().jump(after, &[]);
        self.cursor.goto_bottom(after);
    }

    /// Runs `usual`, which may turn to the block that it is given, where `rare` runs instead.
    /// Neither may change what is cached. Gives the value of the one that ran.
    pub(super) fn either(
        &mut self,
        usual: impl FnOnce(&mut Self, Block) -> Option<Value>,
        rare: impl FnOnce(&mut Self) -> Option<Value>,
    ) -> Option<Value> {
        let cold = self.cold_block();
        let after = self.block();
        let value = usual(self, cold);
        self.cursor
            .ins()
            .jump(after, value.map(BlockArg::Value).as_slice());
        self.cursor.goto_bottom(cold);
        let other = rare(self);
        self.cursor
            .ins()
            .jump(after, other.map(BlockArg::Value).as_slice());
        self.cursor.goto_bottom(after);
        value
            .map(|value| self.cursor.func.dfg.value_type(value))
            .map(|ty| self.cursor.func.dfg.append_block_param(after, ty))
    }
}

pub(super) fn signed(relation: Relation) -> IntCC {
    match relation.ordered() {
        Relation::LESS => IntCC::SignedLessThan,
        Relation::AT_MOST => IntCC::SignedLessThanOrEqual,
        Relation::GREATER => IntCC::SignedGreaterThan,
        Relation::AT_LEAST => IntCC::SignedGreaterThanOrEqual,
        Relation::EQUAL => IntCC::Equal,
        _ => IntCC::NotEqual,
    }
}
