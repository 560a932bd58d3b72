//! Turns a region of register code into a function of Cranelift's.
//!
//! One pass goes through the blocks in order, and tracks which cells are held in values and in what form.
//! What comes round a loop is not known at its header until the loop has been passed, so a pass that
//! learns something there is thrown away and made again.
//!
//! A function takes its *place*: `fp` in the low half, and in the high half how many more calls it may make.
//! Its last result is a status, which is [`LEFT`] once it has handed the run back.

mod addresses;
mod calls;
mod cells;
mod exits;
mod flow;
mod memory;
mod numbers;
mod ranges;
mod served;
mod strings;
mod typed;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, SigRef, Signature, UserFuncName, Value,
};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

pub(super) use self::calls::signature;
use self::cells::{Cell, State};
pub(super) use self::exits::{Exit, ExitKind, Guess};
use self::flow::{Header, Wish};
use self::ranges::{Bounds, Range};
use super::compiler::Shared;
use super::region::{self, Region};
use super::runtime::Helper;
use crate::assembly::{Executable, Loaded};
use crate::register::code::Code;
use crate::register::op::{Op, Reg, Target};
use crate::typed::Verified;

const LEFT: i64 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    /// What the runner calls, with everything in the cells.
    Entrance(Target),
    /// What native code calls, by its number among the callees.
    Routine(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) unit: Unit,
    pub(super) region: &'a Region,
    pub(super) code: &'a Code,
    pub(super) executable: &'a Executable,
    pub(super) shared: &'a Shared,
    /// The function's number in its module.
    pub(super) id: u32,
    pub(super) host: CallConv,
}

/// What earlier passes have found.
#[derive(Default)]
struct Lessons {
    wishes: FxHashMap<Target, Vec<(Cell, Wish)>>,
    bounds: FxHashMap<(Target, Cell), (Bounds, Range)>,
    /// In a call of EWVM's: one past the last global that is used, and the lowest register.
    globals_end: i64,
    lowest: Reg,
    is_new: bool,
}

struct Lowering<'a> {
    task: Task<'a>,
    /// None for EWVM's code.
    typed: Option<&'a Verified>,
    lessons: &'a mut Lessons,
    b: FuncCursor<'a>,
    helper: SigRef,
    place: Value,
    /// The addresses of cell 0 and of register 0.
    cells: Value,
    frame: Value,
    state: State,
    /// The operation at hand.
    op: usize,
    /// The blocks that have yet to jump to each target, and the loops that are under way.
    arrivals: FxHashMap<Target, Vec<(Block, State)>>,
    headers: FxHashMap<Target, Header>,
    last_header: Option<Target>,
    exits: Vec<Exit>,
    /// Where every exit ends.
    last: Block,
}

/// Gives the function's exits, which are numbered on from those that are shared.
pub(super) fn lower(function: &mut Function, task: Task<'_>) -> Vec<Exit> {
    let mut lessons = Lessons::default();
    loop {
        *function = Function::with_name_signature(
            UserFuncName::user(0, task.id),
            signature(task.unit, task.executable, task.host),
        );
        let exits = Lowering::new(function, task, &mut lessons).pass();
        let is_new = lessons.bounds.values_mut().fold(
            std::mem::take(&mut lessons.is_new),
            |is_new, (bounds, _)| bounds.widen() | is_new,
        );
        if !is_new
            && !lessons
                .bounds
                .values_mut()
                .fold(false, |is_new, (bounds, widest)| {
                    bounds.narrow(*widest) | is_new
                })
        {
            return exits;
        }
    }
}

impl<'a> Lowering<'a> {
    fn new(function: &'a mut Function, task: Task<'a>, lessons: &'a mut Lessons) -> Self {
        let helper = Signature {
            params: vec![AbiParam::new(I64); 4],
            returns: vec![AbiParam::new(I64)],
            call_conv: task.host,
        };
        let helper = function.import_signature(helper);
        let first = function.dfg.make_block();
        let last = function.dfg.make_block();
        function
            .signature
            .params
            .clone()
            .into_iter()
            .for_each(|parameter| _ = function.dfg.append_block_param(first, parameter.value_type));
        function.layout.append_block(first);
        let place = function.dfg.block_params(first)[0];
        let mut b = FuncCursor::new(function).at_bottom(first);
        let cells = b.ins().iconst(I64, task.shared.addresses.cells as i64);
        let typed = if let Loaded::Plc(program) = &task.executable.0 {
            Some(&**program)
        } else {
            None
        };
        let (state, arrivals, headers, exits) = Default::default();
        let op = task.region.order[0] as usize;
        let mut this = Self {
            task,
            typed,
            lessons,
            b,
            helper,
            place,
            cells,
            frame: cells,
            state,
            op,
            arrivals,
            headers,
            last_header: None,
            exits,
            last,
        };
        let fp = this.fp();
        this.frame = this.cell_address(fp);
        this
    }

    fn pass(mut self) -> Vec<Exit> {
        let Task { region, code, .. } = self.task;
        self.prologue();
        self.jump(region.order[0]);
        for &first in &region.order {
            if !self.start_block(first) {
                continue;
            }
            let last = region::block_end(code, first);
            for index in first as usize..=last {
                self.op = index;
                self.drop_dead_cells();
                self.operation(code.ops[index]);
            }
            if code.ops[last].goes_on() {
                self.jump(last as Target + 1);
            }
        }
        self.finish_exits();
        self.exits
    }

    fn operation(&mut self, op: Op) {
        match op {
            Op::Leave => self.leave(),
            Op::Charge { steps } => self.charge(steps),
            Op::Serve { pc, top } => self.served(pc as usize, top),
            Op::Move(op) => self.copy(self.register(op.src), self.register(op.dst)),
            Op::Constant { dst, bits } => {
                let held = self.constant(bits);
                self.put(self.register(dst), held);
            }
            Op::Swap(op) => {
                let lower = self.register(op.dst);
                let upper = self.register(op.src);
                let lower_held = self.get(lower);
                let upper_held = self.get(upper);
                self.put(lower, upper_held);
                self.put(upper, lower_held);
            }
            Op::Jump(target)
            | Op::AnyResume {
                top: 0.., target, ..
            } => self.jump(target),
            Op::AnyResume { .. } => self.leave(),
            Op::Call { .. } | Op::CallIndirect { .. } | Op::AnyCall { .. } => self.call(op),
            Op::Return => self.give_back(0, 0),
            Op::ReturnValue { src } => self.give_back(src, 1),
            Op::ReturnValues { first, count } => self.give_back(first, count as Reg),
            Op::AnyReturn { top } => self.give_back(top, 0),
            _ if self.typed.is_some() => self.typed_operation(op),
            _ => self.tagged_operation(op),
        }
    }

    fn charge(&mut self, steps: u32) {
        let addresses = &self.task.shared.addresses;
        let counter = Cell::Field(addresses.steps);
        let old = self.get(counter).value;
        let new = self.b.ins().iadd_imm_s(old, i64::from(steps));
        self.put(counter, cells::Held::bits(new));
        if addresses.step_limit != u64::MAX {
            let within = self.b.ins().icmp_imm_s(
                IntCC::UnsignedLessThanOrEqual,
                new,
                addresses.step_limit as i64,
            );
            self.guard(within, None);
        }
    }

    fn int(&mut self, value: i64) -> Value {
        self.b.ins().iconst(I64, value)
    }

    fn fp(&mut self) -> Value {
        match self.task.region.entry.fixed_fp {
            Some(fp) => self.int(fp.into()),
            None => self.b.ins().band_imm_s(self.place, i64::from(u32::MAX)),
        }
    }

    /// Where the cell of that number lies.
    fn cell_address(&mut self, cell: Value) -> Value {
        self.element_address(self.cells, cell, 8)
    }

    fn element_address(&mut self, base: Value, index: Value, size: i64) -> Value {
        let offset = self.b.ins().imul_imm_s(index, size);
        self.b.ins().iadd(base, offset)
    }

    /// Whether `low <= value <= high`.
    fn is_between(&mut self, value: Value, low: i64, high: i64) -> Value {
        let position = self.b.ins().iadd_imm_s(value, low.wrapping_neg());
        let condition = if low <= high {
            IntCC::UnsignedLessThanOrEqual
        } else {
            IntCC::UnsignedLessThan
        };
        self.b.ins().icmp_imm_s(
            condition,
            position,
            if low <= high {
                high.wrapping_sub(low)
            } else {
                0
            },
        )
    }

    fn help(&mut self, helper: Helper, arguments: &[Value]) -> Value {
        let address = self.int(helper as usize as i64);
        let runner = self.int(self.task.shared.addresses.runner as i64);
        let zero = self.int(0);
        let arguments: Vec<_> = [runner]
            .iter()
            .chain(arguments)
            .copied()
            .chain([zero; 3])
            .take(4)
            .collect();
        let call = self.b.ins().call_indirect(self.helper, address, &arguments);
        self.b.func.dfg.first_result(call)
    }

    fn block(&mut self) -> Block {
        let block = self.b.func.dfg.make_block();
        self.b.func.layout.append_block(block);
        block
    }

    fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.b.func.layout.set_cold(block);
        block
    }

    /// Goes on if the condition holds, and to `otherwise` if not.
    fn require(&mut self, condition: Value, otherwise: Block) {
        let is_cold = self
            .b
            .current_block()
            .is_some_and(|block| self.b.func.layout.is_cold(block));
        let next = if is_cold {
            self.cold_block()
        } else {
            self.block()
        };
        self.b.ins().brif(condition, next, &[], otherwise, &[]);
        self.b.goto_bottom(next);
    }

    /// Runs `rare`, which may not change what is held, if the condition does not hold.
    fn unless(&mut self, condition: Value, rare: impl FnOnce(&mut Self)) {
        let cold = self.cold_block();
        let after = self.block();
        self.b.ins().brif(condition, after, &[], cold, &[]);
        self.b.goto_bottom(cold);
        rare(self);
        self.b.ins().jump(after, &[]);
        self.b.goto_bottom(after);
    }

    /// Runs `usual`, which may turn to the block that it is given, where `rare` runs instead.
    /// Neither may change what is held. Gives the value of the one that ran.
    fn either(
        &mut self,
        usual: impl FnOnce(&mut Self, Block) -> Option<Value>,
        rare: impl FnOnce(&mut Self) -> Option<Value>,
    ) -> Option<Value> {
        let cold = self.cold_block();
        let after = self.block();
        let value = usual(self, cold);
        self.b
            .ins()
            .jump(after, value.map(BlockArg::Value).as_slice());
        self.b.goto_bottom(cold);
        let other = rare(self);
        self.b
            .ins()
            .jump(after, other.map(BlockArg::Value).as_slice());
        self.b.goto_bottom(after);
        value
            .map(|value| self.b.func.dfg.value_type(value))
            .map(|ty| self.b.func.dfg.append_block_param(after, ty))
    }
}
