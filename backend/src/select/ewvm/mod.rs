//! Instructions of EWVM, for a module that has been legalised for it.

mod calls;
mod frames;
mod jumps;
mod operations;
mod peephole;
mod places;
mod slots;

use cranelift_entity::SecondaryMap;
use plc_middle::{Constant, Exit, ExprId, FunctionId, Kind, Module, Names, Op, Relation, TypeId};
use plc_vm::ewvm::{Counted, Instruction, Plain, STRING_UNITS};
use plc_vm::{Assembly, LabelId};

use self::frames::{Frame, Frames};
use self::places::Ready;
use super::{Dialect, Uses, Walk};
use crate::Generated;
use crate::debug::{Guard, RoutineInfo};
use crate::legalise::GrowingArrays;
use crate::snippet::{Check, Snippet, Step};

struct Ewvm {
    frames: Frames,
    growing: GrowingArrays,
    labels: SecondaryMap<FunctionId, Option<LabelId>>,

    /// A load for which the stack is ready.
    ready: Option<(ExprId, Ready)>,
    /// How many values wait on the stack between statements.
    waiting: usize,
    /// How many slots of the function have been made by a push.
    made: usize,
}

type Selector<'m> = Walk<'m, Ewvm>;

pub(super) fn select(
    module: &Module,
    uses: &Uses,
    optimises: bool,
    growing: GrowingArrays,
) -> Generated {
    let frames = Frames::lay_out(module, uses, optimises);
    let ewvm = Ewvm {
        frames,
        growing,
        labels: SecondaryMap::new(),

        ready: None,
        waiting: 0,
        made: 0,
    };
    let names = Names::new(false, |name| {
        !name.ends_with(|c: char| c.is_ascii_digit())
            && name.to_ascii_lowercase().parse::<Plain>().is_ok()
    });
    let mut walk = Walk::new(module, uses, optimises, ewvm, names);
    for (id, function) in module.live_functions().skip(1) {
        walk.dialect.labels[id] = Some(walk.label(&function.name));
    }
    walk.functions();
    let frames = walk.dialect.frames;
    let cell = |global| frames.globals[global].map(crate::Place::cell);
    walk.debug.spilled_stack = module
        .spilled_stack
        .and_then(|(values, count)| cell(values).zip(cell(count)));
    walk.debug.globals = frames.global_variables;
    Generated {
        assembly: Assembly::Ewvm(walk.listing),
        debug: walk.debug,
    }
}

impl Dialect for Ewvm {
    type Instruction = Instruction;
    const NOT: Instruction = Instruction::Plain(Plain::Not);
    const DROP: Instruction = Instruction::Counted(Counted::Pop, 1);

    fn jump(label: LabelId) -> Instruction {
        Instruction::Jump(label)
    }

    fn jump_if_zero(label: LabelId) -> Instruction {
        Instruction::Jz(label)
    }

    fn prologue(walk: &mut Selector<'_>) {
        let frame = &walk.dialect.frames.of[walk.function];
        let name = walk.module.functions[walk.function].name.clone();
        let start = walk.listing.code.len();
        let variables = frame.variables.clone();
        let zeros = frame.above - frame.slots.making.len() as i64 - frame.slots.late;
        walk.dialect.made = 0;
        if let Some(label) = walk.dialect.labels[walk.function] {
            walk.place(label);
        }
        walk.repeated(Counted::PushN, zeros);
        // The machine starts with its frame pointer at the bottom, which serves as well.
        if walk.function == FunctionId::ENTRY && !walk.optimises {
            walk.plain(&[Plain::Start]);
        }
        walk.debug.routines.push(RoutineInfo {
            name,
            is_library: walk.module.is_library(walk.function),
            start,
            body_start: walk.listing.code.len(),
            variables,
        });
    }

    fn epilogue(walk: &mut Selector<'_>, first_label: usize) {
        // The library is not for reading, so even the direct translation gets its best form.
        if walk.optimises || walk.module.is_library(walk.function) {
            walk.peephole(first_label);
        }
    }

    fn root(walk: &mut Selector<'_>, id: ExprId) {
        let Some(local) = walk.body.stored_local(id) else {
            return walk.statement(id);
        };
        let frame = walk.frame();
        let value = walk.body[id].operands[1];
        let slots = &frame.slots;
        let top = frame.top();
        if slots.waiting.contains(local) {
            walk.value(value);
            walk.dialect.waiting += 1;
        } else if slots.making.get(walk.dialect.made) == Some(&id) {
            let late = if walk.dialect.made + 1 == slots.making.len() {
                slots.late
            } else {
                0
            };
            walk.dialect.made += 1;
            walk.at(id).value(value);
            walk.repeated(Counted::PushN, late);
        } else if top == frame.places[local]
            && walk.dialect.waiting == 0
            && let Some(load) =
                slots::updated_load(walk.body, id, |other| frame.places[other] == top)
        {
            walk.dialect.ready = Some((load, Ready::Value));
            walk.value(value);
        } else {
            walk.statement(id);
        }
    }

    fn expr(walk: &mut Selector<'_>, id: ExprId) {
        let expr = &walk.body[id];
        match &expr.kind {
            Kind::Constant(Constant::Real(value)) => walk.real(*value),
            Kind::Constant(Constant::String(text)) => walk.text(text),
            Kind::Constant(constant) => walk.integer(constant.ordinal().unwrap_or(0)),
            Kind::Local(_)
            | Kind::Global(_)
            | Kind::Index { .. }
            | Kind::Field(_)
            | Kind::Deref { .. } => walk.address(id),
            Kind::Load => walk.loaded_value(id),
            Kind::Store => walk.store(expr.operands[0], expr.operands[1]),
            Kind::Function(function) => walk.push_function(*function),
            Kind::Call { function, into } => walk.call(*function, &expr.operands, into),
            Kind::CallIndirect => walk.call_indirect(id),
            Kind::Try(function) => walk.try_call(*function, &expr.operands),
            Kind::Op(Op::Write)
                if walk.body.constant(expr.operands[0]) == Some(&Constant::String("".into())) => {}
            // Each `pushs` makes a string, which EWVM's page lists at every later step.
            Kind::Op(Op::Write)
                if walk.optimises
                    && let Some(character) = walk.lone_character(expr.operands[0]) =>
            {
                if character == '\n' {
                    walk.plain(&[Plain::WriteLn]);
                } else {
                    walk.integer(character as i64);
                    walk.plain(&[Plain::WriteChr]);
                }
            }
            // `split_slices` has left only the address.
            Kind::Op(Op::Slice) => walk.value(expr.operands[0]),
            Kind::Op(op) => walk.operation(*op, &expr.operands),
            kind if let Some(snippet) = Snippet::of(kind) => {
                walk.values(&expr.operands);
                for step in &snippet.0 {
                    walk.snippet_step(step);
                }
            }
            kind => unreachable!("{kind:?} is legalised away"),
        }
    }

    fn compare(walk: &mut Selector<'_>, relation: Relation, ty: TypeId, is_test: bool) {
        let order = |on_integers, on_reals| {
            if ty == TypeId::REAL {
                on_reals
            } else {
                on_integers
            }
        };
        let instruction = match relation {
            Relation::Equal => Plain::Equal,
            Relation::Unequal
                if is_test && [TypeId::INT, TypeId::CHAR, TypeId::BOOL].contains(&ty) =>
            {
                Plain::Sub
            }
            Relation::Unequal => return walk.plain(&[Plain::Equal, Plain::Not]),
            Relation::Less => order(Plain::Inf, Plain::FInf),
            Relation::AtMost => order(Plain::InfEq, Plain::FInfEq),
            Relation::Greater => order(Plain::Sup, Plain::FSup),
            Relation::AtLeast => order(Plain::SupEq, Plain::FSupEq),
        };
        walk.plain(&[instruction]);
    }

    fn exit(walk: &mut Selector<'_>, exit: &Exit) {
        walk.values(exit.operands());
        match exit {
            Exit::Trap(trap, value) => walk.trap(trap, value.is_some()),
            Exit::Return(values) if walk.function != FunctionId::ENTRY => {
                walk.leave(values.len() as i64)
            }
            _ => walk.guarded(
                Instruction::Plain(Plain::Stop),
                Guard::Leaves(exit.operands().len()),
            ),
        }
    }
}

impl Selector<'_> {
    fn frame(&self) -> &Frame {
        &self.dialect.frames.of[self.function]
    }

    fn plain(&mut self, instructions: &[Plain]) {
        self.emit_all(instructions.iter().copied().map(Instruction::Plain));
    }

    fn counted(&mut self, instruction: Counted, count: i64) {
        self.emit(Instruction::Counted(instruction, count));
    }

    /// For the instructions that do nothing with a count of 0.
    fn repeated(&mut self, instruction: Counted, count: i64) {
        if count > 0 {
            self.counted(instruction, count);
        }
    }

    fn integer(&mut self, value: i64) {
        self.emit(Instruction::PushI(value as f64));
    }

    fn real(&mut self, value: f64) {
        if value.is_nan() {
            self.emit_all([
                Instruction::PushI(0.0),
                Instruction::PushI(0.0),
                Instruction::Plain(Plain::FDiv),
            ]);
        } else {
            self.emit(Instruction::PushF(value));
        }
    }

    /// That of a literal which has just one.
    fn lone_character(&self, id: ExprId) -> Option<char> {
        match self.body.constant(id)? {
            Constant::String(text) => text.parse().ok(),
            _ => None,
        }
    }

    fn text(&mut self, text: &str) {
        let text = self.listing.texts.push(text.to_owned());
        self.emit(Instruction::PushS(text));
    }

    /// One step of a snippet, with what it means if that fails.
    fn snippet_step(&mut self, step: &Step) {
        match *step {
            Step::Plain(Plain::AToI) => {
                self.guarded(Instruction::Plain(Plain::AToI), Guard::Number)
            }
            Step::Plain(plain) => self.plain(&[plain]),
            Step::Counted(counted, count) => self.counted(counted, count),
            Step::Int(value) => self.integer(value),
            Step::Text(ref text) => self.text(text),
            Step::Check(Check::Exact) => self.guarded(operations::EXACT, Guard::Conversion),
            Step::Check(Check::Single) => {
                let largest = f64::from(f32::MAX);
                self.guarded(Instruction::Check(-largest, largest), Guard::Single);
            }
            Step::Check(Check::WholeLine) => {
                let longest_whole = (STRING_UNITS - 1) as f64;
                self.guarded(Instruction::Check(0.0, longest_whole), Guard::LongLine);
            }
            Step::Check(Check::Word { first, last }) => {
                self.guarded(Instruction::Check(first as f64, last as f64), Guard::Word);
                // A number with a fraction passes `check`, but not `itof`.
                self.guarded(Instruction::Plain(Plain::IToF), Guard::Word);
            }
            Step::Keep | Step::Kept => {}
        }
    }
}
