//! Instructions of EWVM, for a module that has been legalised for it.

mod calls;
mod frames;
mod operations;
mod places;

use std::collections::HashMap;
use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use plc_middle::{Constant, Exit, ExprId, FunctionId, Kind, Module, Names, Op, Relation, TypeId};
use plc_vm::ewvm::{Counted, Instruction, Plain, Program};
use plc_vm::{Assembly, LabelId};

use self::frames::Frames;
use super::{Dialect, Walk};
use crate::Generated;
use crate::debug::{Guard, RoutineInfo};

struct Ewvm {
    frames: Frames,
    labels: SecondaryMap<FunctionId, Option<LabelId>>,
    unchecked: bool,
    /// Whether an address can lie in a block, which checks the bounds of each step within it.
    has_blocks: bool,
    snippets: HashMap<Arc<str>, Arc<Program>>,
}

type Selector<'m> = Walk<'m, Ewvm>;

pub(super) fn select(module: &Module, unchecked: bool) -> Generated {
    let has_blocks = module.exprs().any(|(body, expr)| match expr.kind {
        Kind::Index { .. } => !module.types.is_aggregate(module.types.inner(body[expr.operands[0]].ty)),
        _ => matches!(expr.kind, Kind::Deref { .. }),
    });
    let ewvm = Ewvm {
        frames: Frames::lay_out(module),
        labels: SecondaryMap::new(),
        unchecked,
        has_blocks,
        snippets: HashMap::new(),
    };
    let mut walk =
        Walk::new(module, ewvm, Names::new(false, |name| name.to_ascii_lowercase().parse::<Plain>().is_ok()));
    for (id, function) in module.live_functions().skip(1) {
        walk.dialect.labels[id] = Some(walk.label(&function.name));
    }
    walk.functions();
    let frames = walk.dialect.frames;
    let cell = |global| frames.globals[global].map(crate::Place::cell);
    walk.debug.spilled_stack = module.spilled_stack.and_then(|(values, count)| cell(values).zip(cell(count)));
    walk.debug.globals = frames.global_variables;
    Generated { assembly: Assembly::Ewvm(walk.listing), debug: walk.debug }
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
        walk.debug.routines.push(RoutineInfo {
            name,
            start: walk.listing.code.len(),
            variables: frame.variables.clone(),
        });
        let locals = frame.above;
        if let Some(label) = walk.dialect.labels[walk.function] {
            walk.place(label);
            return walk.repeated(Counted::PushN, locals);
        }
        walk.repeated(Counted::PushN, walk.global_cells());
        walk.plain(&[Plain::Start]);
    }

    fn expr(walk: &mut Selector<'_>, id: ExprId) {
        let expr = &walk.body[id];
        match &expr.kind {
            Kind::Constant(Constant::Real(value)) => walk.real(*value),
            Kind::Constant(Constant::String(text)) => walk.text(text),
            Kind::Constant(constant) => walk.integer(constant.ordinal().unwrap_or(0)),
            Kind::Local(_) | Kind::Global(_) | Kind::Index { .. } | Kind::Field(_) | Kind::Deref { .. } => {
                walk.address(id)
            }
            Kind::Load => walk.load(expr.operands[0]),
            Kind::Store => walk.store(expr.operands[0], expr.operands[1]),
            Kind::Function(function) => walk.push_function(*function),
            Kind::Call { function, into } => walk.call(*function, &expr.operands, into),
            Kind::CallIndirect => walk.call_indirect(id),
            Kind::Try(function) => walk.try_call(*function),
            Kind::Op(Op::Write)
                if walk.body.constant(expr.operands[0]) == Some(&Constant::String("".into())) => {}
            Kind::Op(op) => walk.operation(*op, &expr.operands),
            Kind::Machine(code) => {
                walk.values(&expr.operands);
                walk.snippet(code);
            }
            kind => unreachable!("{kind:?} is legalised away"),
        }
    }

    fn compare(walk: &mut Selector<'_>, relation: Relation, ty: TypeId, is_test: bool) {
        let order = |on_integers, on_reals| if ty == TypeId::REAL { on_reals } else { on_integers };
        let instruction = match relation {
            Relation::Equal => Plain::Equal,
            Relation::Unequal if is_test && [TypeId::INT, TypeId::CHAR, TypeId::BOOL].contains(&ty) => {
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
            Exit::Return(values) if walk.function != FunctionId::ENTRY => walk.leave(values.len() as i64),
            _ => walk.guarded(Instruction::Plain(Plain::Stop), Guard::Leaves(exit.operands().len())),
        }
    }
}

impl Selector<'_> {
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

    fn text(&mut self, text: &str) {
        let text = self.listing.texts.push(text.to_owned());
        self.emit(Instruction::PushS(text));
    }

    /// Instructions with no labels, from the library or from legalisation.
    fn snippet(&mut self, code: &Arc<str>) {
        let parse = || match Assembly::parse(code, plc_vm::Dialect::Ewvm) {
            Ok(Assembly::Ewvm(program)) => Arc::new(program),
            faulty => unreachable!("the snippet `{code}` is faulty: {faulty:?}"),
        };
        let program = self.dialect.snippets.entry(code.clone()).or_insert_with(parse).clone();
        for &instruction in &program.code {
            match instruction {
                Instruction::PushS(text) => self.text(&program.texts[text]),
                Instruction::Plain(Plain::AToI) => self.guarded(instruction, Guard::Number),
                Instruction::Check(..) => self.guarded(instruction, Guard::Conversion),
                _ => self.emit(instruction),
            }
        }
    }
}
