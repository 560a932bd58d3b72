//! Turns a region of register code into a function of Cranelift's.
//!
//! One walk goes through the blocks in order, and keeps track of which cells are *cached*: held in a value
//! of Cranelift's rather than in memory. What comes round a loop is not known at its header until the loop
//! has been passed, so a walk that finds its assumptions wrong is thrown away and made again.
//!
//! The files here are what the two compilers share. Each is a [`Dialect`]: `typed` for plc's own code, and
//! `speculative` for EWVM's.
//!
//! A function takes its *place*: `fp` in the low half, and in the high half how many more calls it may make.
//! Its last result is a status, which is [`LEFT`] once it has handed the run back.

mod calls;
mod cells;
mod emit;
mod exits;
mod jumps;
mod memory;
mod phis;
mod ranges;
mod refine;
mod speculative;
mod typed;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, SigRef, Signature, UserFuncName, Value,
};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

pub(super) use self::calls::signature;
use self::cells::{Cached, Cell, Form, State, Storage};
pub(super) use self::exits::{ExitKind, SideExit};
use self::jumps::Comparison;
use self::phis::{Arrival, Fixpoint, Join};
use self::refine::Notes;
pub(super) use self::speculative::Speculation;
use self::speculative::Speculative;
use self::typed::Typed;
use super::compiler::Shared;
use super::region::{self, Region};
use crate::assembly::{Executable, Loaded};
use crate::register::code::Code;
use crate::register::op::{Op, Target};

const LEFT: i64 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    /// What the runner calls, with everything in the cells. It may start in the middle of a routine,
    /// which other compilers call on-stack replacement.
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

/// What differs between the two compilers. A value of it lasts through all the walks of one function.
trait Dialect: Sized {
    /// The form of a value that has a range.
    const INTEGER: Form;
    /// How to leave where an instruction is sure to fail, and where the run has been told to stop.
    const FAILURE: ExitKind;
    const INTERRUPT: ExitKind;
    /// Whether a routine's cached locals are out of the reach of its caller and its callees.
    const HAS_PRIVATE_FRAMES: bool;
    /// Whether the passes of `refine` are run.
    const IS_REFINED: bool;

    fn prologue(lowering: &mut Lowering<'_, Self>);
    /// Any operation but the few that mean the same in both.
    fn operation(lowering: &mut Lowering<'_, Self>, op: Op);
    fn test(lowering: &mut Lowering<'_, Self>, comparison: Comparison) -> Value;
    fn constant(lowering: &mut Lowering<'_, Self>, bits: u64) -> Cached;
    fn storage(lowering: &Lowering<'_, Self>, cell: Cell) -> Storage;
    /// Called for each load or store of a cell by its name.
    fn note_use(_lowering: &mut Lowering<'_, Self>, _cell: Cell) {}
    /// Whether what a cached cell holds before this instruction will never be read.
    fn is_dead(&mut self, _cell: Cell, _pc: usize) -> bool {
        false
    }
    /// The form of a phi whose arguments have two different ones.
    fn common_form(lowering: &Lowering<'_, Self>, cell: Cell, one: Form, other: Form) -> Form;
    /// Gives a value the form of the phi for `cell` at `label`.
    fn phi_argument(
        lowering: &mut Lowering<'_, Self>,
        cached: Cached,
        form: Form,
        cell: Cell,
        label: Target,
    ) -> Value;
    /// Brings up to date the cells that can be read after an exit of this kind.
    fn write_back_for(lowering: &mut Lowering<'_, Self>, kind: ExitKind, op: Target);
    /// In cells.
    fn frame_size(lowering: &Lowering<'_, Self>) -> i64;
    fn global_cells(&self) -> std::ops::Range<usize>;
}

/// One walk through a region.
struct Lowering<'a, D> {
    task: Task<'a>,
    dialect: &'a mut D,
    fixpoint: &'a mut Fixpoint,
    cursor: FuncCursor<'a>,
    /// The signature of every function in `runtime`.
    helper: SigRef,
    place: Value,
    /// The addresses of cell 0 and of register 0.
    cells: Value,
    frame: Value,
    state: State,
    /// The operation at hand.
    op: usize,
    /// The blocks that have yet to jump to each label.
    arrivals: FxHashMap<Target, Vec<Arrival>>,
    /// The loops that have begun, and the latest of them.
    headers: FxHashMap<Target, Join>,
    last_header: Option<Target>,
    exits: Vec<SideExit>,
    notes: Notes,
    /// Where every side exit ends.
    epilogue: Block,
}

/// Gives the function's side exits, which are numbered on from those that are shared.
pub(super) fn lower(function: &mut Function, task: Task<'_>) -> Vec<SideExit> {
    match &task.executable.0 {
        Loaded::Plc(program) => {
            lower_to_fixpoint(function, task, Typed::new(program, task.region.entry.pc))
        }
        Loaded::Ewvm(loaded) | Loaded::Vms(loaded) => {
            lower_to_fixpoint(function, task, Speculative::new(&loaded.program))
        }
    }
}

fn lower_to_fixpoint(
    function: &mut Function,
    task: Task<'_>,
    mut dialect: impl Dialect,
) -> Vec<SideExit> {
    let mut fixpoint = Fixpoint::default();
    loop {
        *function = Function::with_name_signature(
            UserFuncName::user(0, task.id),
            signature(task.unit, task.executable, task.host),
        );
        let mut lowering = Lowering::new(function, task, &mut dialect, &mut fixpoint);
        lowering.walk();
        if !lowering.fixpoint.advance() {
            return lowering.finish();
        }
    }
}

impl<'a, D: Dialect> Lowering<'a, D> {
    fn new(
        function: &'a mut Function,
        task: Task<'a>,
        dialect: &'a mut D,
        fixpoint: &'a mut Fixpoint,
    ) -> Self {
        let helper = function.import_signature(Signature {
            params: vec![AbiParam::new(I64); 4],
            returns: vec![AbiParam::new(I64)],
            call_conv: task.host,
        });
        let first = function.dfg.make_block();
        let epilogue = function.dfg.make_block();
        for parameter in &function.stencil.signature.params {
            function
                .stencil
                .dfg
                .append_block_param(first, parameter.value_type);
        }
        function.layout.append_block(first);
        let place = function.dfg.block_params(first)[0];
        let cursor = FuncCursor::new(function).at_bottom(first);
        let mut this = Self {
            task,
            dialect,
            fixpoint,
            cursor,
            helper,
            place,
            cells: place,
            frame: place,
            state: State::default(),
            op: task.region.order[0] as usize,
            arrivals: FxHashMap::default(),
            headers: FxHashMap::default(),
            last_header: None,
            exits: Vec::new(),
            notes: Notes::default(),
            epilogue,
        };
        // Loaded, it stays in a register. As a constant it would be made anew before each access.
        this.cells = this.load_field(task.shared.addresses.first_cell);
        let fp = this.fp();
        this.frame = this.cell_address(fp);
        this
    }

    fn walk(&mut self) {
        let Task { region, code, .. } = self.task;
        D::prologue(self);
        self.jump(region.order[0]);
        for &first in &region.order {
            if !self.start_block(first) {
                continue;
            }
            let last = region::block_end(code, first);
            for index in first as usize..=last {
                self.op = index;
                self.drop_dead_cells();
                self.any_operation(code.ops[index]);
            }
            if code.ops[last].goes_on() {
                self.jump(last as Target + 1);
            }
        }
    }

    fn finish(mut self) -> Vec<SideExit> {
        self.finish_exits();
        if D::IS_REFINED {
            self.refine();
        }
        self.add_audits();
        self.exits
    }

    fn any_operation(&mut self, op: Op) {
        match op {
            Op::Leave => self.leave(),
            Op::Charge { steps } => self.charge(steps),
            Op::Move(op) => self.copy(self.register(op.src), self.register(op.dst)),
            Op::Constant { dst, bits } => {
                let constant = self.constant(bits);
                self.put(self.register(dst), constant);
            }
            Op::Swap(op) => {
                let lower = self.get(self.register(op.dst));
                let upper = self.get(self.register(op.src));
                self.put(self.register(op.dst), upper);
                self.put(self.register(op.src), lower);
            }
            Op::Jump(target) => self.jump(target),
            _ => D::operation(self, op),
        }
    }

    fn charge(&mut self, steps: u32) {
        let addresses = &self.task.shared.addresses;
        let counter = Cell::Field(addresses.steps);
        let old = self.get(counter).value;
        let new = self.cursor.ins().iadd_imm_s(old, i64::from(steps));
        self.put(counter, Cached::bits(new));
        if addresses.step_limit != u64::MAX {
            let within = self.cursor.ins().icmp_imm_s(
                IntCC::UnsignedLessThanOrEqual,
                new,
                addresses.step_limit as i64,
            );
            self.deoptimise_unless(within, None);
        }
    }
}
