//! Instructions of the `plc` dialect, which has one for nearly every operation.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use plc_middle::{
    Constant, Exit, ExprId, FunctionId, GlobalId, Graph, Kind, LocalId, Mode, Module, Names, Op,
    Relation, Trap, TrapKind, Type, TypeId,
};
use plc_vm::typed::{
    self, Declaration, Instruction, Plain, Routine, RoutineId, Switch, SwitchId, Variable,
};
use plc_vm::{Assembly, LabelId};

use super::lifetimes::Lifetimes;
use super::plc_types::TypeMap;
use super::uses::{Use, Uses};
use super::{Dialect, Walk, message_without_value};
use crate::Generated;
use crate::debug::{Guard, Place, RoutineInfo, VariableInfo};

struct Plc<'m> {
    types: TypeMap<'m>,
    routines: PrimaryMap<RoutineId, Routine>,
    routine_names: Names,
    switches: PrimaryMap<SwitchId, Switch>,
    routine_numbers: SecondaryMap<FunctionId, usize>,
    global_numbers: SecondaryMap<GlobalId, u32>,
    local_numbers: SecondaryMap<LocalId, u32>,
}

pub(super) fn select(module: &Module, uses: &Uses, optimises: bool) -> Generated {
    let mut plc = Plc {
        types: TypeMap::new(&module.types),
        routines: PrimaryMap::new(),
        routine_names: Names::new(true, typed::is_reserved),
        switches: PrimaryMap::new(),
        routine_numbers: SecondaryMap::new(),
        global_numbers: SecondaryMap::new(),
        local_numbers: SecondaryMap::new(),
    };
    for (number, (id, _)) in module.live_functions().enumerate() {
        plc.routine_numbers[id] = number;
    }
    let used: Vec<_> = module
        .globals
        .iter()
        .filter(|&(id, _)| uses.globals[id].is_some())
        .collect();
    for (&(id, _), number) in used.iter().zip(0..) {
        plc.global_numbers[id] = number;
    }
    let declared: Vec<_> = used
        .iter()
        .map(|&(id, global)| (id.as_u32(), global, uses.globals[id]))
        .collect();
    let (globals, infos) = plc.declare(module, &declared, Place::Global);
    let cell = |global| {
        used.iter()
            .position(|&(id, _)| id == global)
            .map(|index| infos[index].place.cell())
    };
    let spilled_stack = module
        .spilled_stack
        .and_then(|(values, count)| cell(values).zip(cell(count)));

    let mut walk = Walk::new(
        module,
        uses,
        optimises,
        plc,
        Names::new(true, typed::is_reserved),
    );
    walk.debug.globals = infos;
    walk.debug.spilled_stack = spilled_stack;
    walk.functions();
    let Plc {
        types,
        routines,
        switches,
        ..
    } = walk.dialect;
    let program = typed::Program {
        types: types.target,
        globals,
        routines,
        switches,
        listing: walk.listing,
    };
    Generated {
        assembly: Assembly::Plc(program),
        debug: walk.debug,
    }
}

impl Plc<'_> {
    fn declare(
        &mut self,
        module: &Module,
        variables: &[(u32, &plc_middle::Variable, Option<Use>)],
        place: fn(i64) -> Place,
    ) -> (Vec<Declaration>, Vec<VariableInfo>) {
        let mut names = Names::new(true, typed::is_reserved);
        let mut cell = 0i64;
        let declare = |&(number, variable, how): &(u32, &plc_middle::Variable, _)| {
            let addressed = how == Some(Use::Addressed) && !module.types.is_aggregate(variable.ty);
            let info = VariableInfo::of(number, variable, place(cell));
            cell = cell.saturating_add_unsigned(module.types.cells(variable.ty));
            (
                Declaration {
                    name: names.unique(&variable.name, "t"),
                    ty: self.types.get(variable.ty),
                    addressed,
                    span: 0..0,
                },
                info,
            )
        };
        variables.iter().map(declare).unzip()
    }

    fn routine(&self, function: FunctionId) -> RoutineId {
        RoutineId::new(self.routine_numbers[function])
    }
}

impl Dialect for Plc<'_> {
    type Instruction = Instruction;
    const NOT: Instruction = Instruction::Plain(Plain::Not);
    const DROP: Instruction = Instruction::Plain(Plain::Drop);

    fn jump(label: LabelId) -> Instruction {
        Instruction::Jump(label)
    }

    fn jump_if_zero(label: LabelId) -> Instruction {
        Instruction::Jz(label)
    }

    fn prologue(walk: &mut Walk<'_, Self>) {
        let plc = &mut walk.dialect;
        let function = &walk.module.functions[walk.function];
        let start = walk.listing.code.len();
        let parameters = function.signature.parameters.len();
        let body = walk.body;
        let uses = &walk.uses.locals[walk.function];
        let used = body
            .locals
            .keys()
            .filter(|&local| local.index() < parameters || uses[local].is_some());
        let (shared, alone): (Vec<_>, Vec<_>) = used.partition(|&local| {
            walk.optimises
                && local.index() >= parameters
                && uses[local] == Some(Use::Direct)
                && !walk.module.types.is_aggregate(body.locals[local].ty)
        });
        let mut slots: Vec<_> = alone.into_iter().map(|local| vec![local]).collect();
        if !shared.is_empty() {
            slots.extend(
                Lifetimes::of(body, &Graph::of(body)).share(shared, |local| body.locals[local].ty),
            );
        }
        for (slot, number) in slots.iter().zip(0..) {
            for &local in slot {
                plc.local_numbers[local] = number;
            }
        }
        let kept: Vec<_> = slots
            .iter()
            .map(|slot| (slot[0].as_u32(), &body.locals[slot[0]], uses[slot[0]]))
            .collect();
        let (variables, infos) = plc.declare(walk.module, &kept, Place::Frame);
        let name = plc.routine_names.unique(&function.name, "word");
        let results = plc.types.list(&function.signature.results);
        plc.routines.push(Routine {
            name,
            variables,
            parameters,
            results,
            start,
            span: 0..0,
        });
        walk.debug.routines.push(RoutineInfo {
            name: function.name.clone(),
            is_library: walk.module.is_library(walk.function),
            start,
            body_start: start,
            variables: infos,
        });
        walk.names = Names::new(true, typed::is_reserved);
    }

    fn expr(walk: &mut Walk<'_, Self>, id: ExprId) {
        let body = walk.body;
        let types = &walk.module.types;
        let expr = &body[id];
        let operands = &body[id].operands[..];
        let variable = operands.first().and_then(|&address| walk.variable(address));
        let (operands, instruction) = match (&expr.kind, variable) {
            (Kind::Store, _) if types.is_aggregate(body[operands[1]].ty) => {
                walk.values(&[operands[0], body[operands[1]].operands[0]]);
                return walk.plain(&[Plain::Move]);
            }
            (Kind::Load, Some(variable)) => (&[][..], Instruction::Push(variable)),
            (Kind::Store, Some(variable)) => (&operands[1..], Instruction::Store(variable)),
            (Kind::Op(op), _) => {
                walk.values(operands);
                return walk.operation(*op, id);
            }
            (&Kind::Try(function), _) => {
                walk.values(operands);
                let caught = walk.label("caught");
                walk.emit_all([
                    Instruction::Catch(walk.dialect.routine(function), caught),
                    Instruction::PushI(0),
                ]);
                return walk.place(caught);
            }
            _ => (operands, walk.instruction(id)),
        };
        walk.values(operands);
        walk.emit(instruction);
        if let Kind::Call { into, .. } = &expr.kind {
            for &local in into.iter().rev() {
                walk.emit(Instruction::Store(Variable::Local(
                    walk.dialect.local_numbers[local],
                )))
            }
        }
    }

    fn compare(walk: &mut Walk<'_, Self>, relation: Relation, ty: TypeId, _: bool) {
        let order = |on_integers, on_reals| {
            if ty == TypeId::REAL {
                on_reals
            } else {
                on_integers
            }
        };
        let instruction = match relation {
            Relation::Equal => Plain::Equal,
            Relation::Unequal => return walk.plain(&[Plain::Equal, Plain::Not]),
            Relation::Less => order(Plain::Inf, Plain::FInf),
            Relation::AtMost => order(Plain::InfEq, Plain::FInfEq),
            Relation::Greater => order(Plain::Sup, Plain::FSup),
            Relation::AtLeast => order(Plain::SupEq, Plain::FSupEq),
        };
        walk.plain(&[instruction]);
    }

    fn exit(walk: &mut Walk<'_, Self>, exit: &Exit) {
        walk.values(exit.operands());
        match exit {
            Exit::Switch {
                cases, otherwise, ..
            } => {
                let first = cases.iter().map(|case| case.low).min().unwrap_or(0);
                let last = cases.iter().map(|case| case.high).max().unwrap_or(0);
                let otherwise = walk.label_of(*otherwise);
                let mut table = vec![otherwise; (last - first) as usize + 1];
                for case in cases {
                    table[(case.low - first) as usize..=(case.high - first) as usize]
                        .fill(walk.label_of(case.target));
                }
                let switch = walk.dialect.switches.push(Switch {
                    first,
                    cases: table,
                    otherwise,
                });
                walk.emit(Instruction::Switch(switch));
            }
            Exit::Trap(trap, value) => walk.trap(trap, value.is_some()),
            Exit::Return(_) => walk.plain(&[Plain::Return]),
            _ => walk.guarded(
                Instruction::Plain(Plain::Stop),
                Guard::Leaves(exit.operands().len()),
            ),
        }
    }
}

impl Walk<'_, Plc<'_>> {
    fn plain(&mut self, instructions: &[Plain]) {
        self.emit_all(instructions.iter().copied().map(Instruction::Plain));
    }

    fn variable(&self, address: ExprId) -> Option<Variable> {
        match self.body[address].kind {
            Kind::Local(local) => Some(Variable::Local(self.dialect.local_numbers[local])),
            Kind::Global(global) => Some(Variable::Global(self.dialect.global_numbers[global])),
            _ => None,
        }
    }

    /// For the expressions that are their operands and then one instruction.
    fn instruction(&mut self, id: ExprId) -> Instruction {
        let expr = &self.body[id];
        let types = &self.module.types;
        match &expr.kind {
            _ if let Some(variable) = self.variable(id) => Instruction::Address(variable),
            Kind::Constant(Constant::Real(value)) => Instruction::PushF(*value),
            Kind::Constant(Constant::String(text)) => {
                Instruction::PushS(self.listing.texts.push(text.to_string()))
            }
            Kind::Constant(constant) => constant.ordinal().map_or_else(
                || Instruction::PushNil(self.dialect.types.get(expr.ty)),
                Instruction::PushI,
            ),
            Kind::Function(function) => Instruction::PushA(self.dialect.routine(*function)),
            Kind::Call { function, .. } => Instruction::Invoke(self.dialect.routine(*function)),
            Kind::Index { .. } => match types[types.inner(self.body[expr.operands[0]].ty)] {
                Type::Array { first, .. } => Instruction::Index(first),
                _ => Instruction::Plain(Plain::Element),
            },
            Kind::Field(field) => Instruction::Field(*field),
            Kind::Load => Instruction::Plain(Plain::Load),
            Kind::Store => Instruction::Plain(Plain::Store),
            Kind::Clear => Instruction::Plain(Plain::Clear),
            Kind::Deref { .. } => Instruction::Plain(Plain::Deref),
            Kind::CallIndirect => Instruction::Plain(Plain::Call),
            kind => unreachable!("{kind:?} is not one instruction"),
        }
    }

    fn operation(&mut self, op: Op, id: ExprId) {
        let expr = &self.body[id];
        let instruction = match op {
            Op::Check { low, high } => Instruction::Check(low, high),
            Op::CharAt { first } => Instruction::CharAt(first),
            Op::SetChar { first } => Instruction::SetChar(first),
            Op::Subslice { first } => Instruction::Subslice(first),
            Op::New => Instruction::New(self.dialect.types.get(self.module.types.inner(expr.ty))),
            Op::AtEnd => {
                return self.emit_all([
                    Instruction::Plain(Plain::PeekChr),
                    Instruction::PushI(0),
                    Instruction::Plain(Plain::Inf),
                ]);
            }
            Op::Write => Instruction::Plain(match self.body[expr.operands[0]].ty {
                TypeId::INT => Plain::WriteI,
                TypeId::REAL => Plain::WriteF,
                TypeId::CHAR => Plain::WriteChr,
                _ => Plain::WriteS,
            }),
            _ => Instruction::Plain(plain_for(op)),
        };
        self.emit(instruction);
    }

    /// `err` has one code for `catch`, so a program that catches throws the trap's own.
    fn trap(&mut self, trap: &Trap, has_value: bool) {
        let guard = |depth| Guard::Trap(trap.clone(), has_value.then_some(depth));
        match trap.kind.code() {
            None if trap.kind == TrapKind::Again => self.plain(&[Plain::Rethrow]),
            Some(code) if self.uses.catches => {
                self.emit(Instruction::PushI(code));
                self.guarded(Instruction::Plain(Plain::Throw), guard(1));
            }
            None if self.uses.catches && trap.kind == TrapKind::Thrown => {
                self.guarded(Instruction::Plain(Plain::Throw), guard(0))
            }
            _ => {
                let text = self
                    .listing
                    .texts
                    .push(message_without_value(&trap.message));
                self.guarded(Instruction::Err(text), guard(0));
            }
        }
    }
}

#[rustfmt::skip]
fn plain_for(op: Op) -> Plain {
    use Op::*;
    match op {
        Add(Mode::Checked) => Plain::Add, Sub(Mode::Checked) => Plain::Sub, Mul(Mode::Checked) => Plain::Mul,
        Add(_) => Plain::WAdd, Sub(_) => Plain::WSub, Mul(_) => Plain::WMul,
        Div(_) | SmallDiv(_) => Plain::Div, Rem(_) => Plain::Mod,
        FloorDiv(_) => Plain::FloorDiv, FloorRem(_) => Plain::FloorMod,
        BitAnd => Plain::BitAnd, BitOr => Plain::BitOr, BitXor => Plain::BitXor,
        ShiftLeft => Plain::Shl, ShiftRight => Plain::Shr, ShiftRightSigned => Plain::Sar,
        Below => Plain::Below, Not => Plain::Not, And => Plain::And, Or => Plain::Or,
        RealAdd => Plain::FAdd, RealSub => Plain::FSub, RealMul => Plain::FMul,
        RealDiv(Mode::Checked) => Plain::FQuot, RealDiv(_) => Plain::FDiv,
        Negate => Plain::FNeg, Abs => Plain::FAbs, Sqrt => Plain::FSqrt, RoundToSingle => Plain::FSingle,
        Sin => Plain::FSin, Cos => Plain::FCos, Atan => Plain::FAtan, Exp => Plain::FExp, Ln => Plain::FLn,
        Power => Plain::FPow,
        ToReal => Plain::IToF, Trunc(_) => Plain::Trunc, Round => Plain::Round,
        Length => Plain::StrLen, Append => Plain::Append, AppendChar => Plain::AppendChr, Cut => Plain::Cut,
        Concat => Plain::Join, Substring => Plain::SubStr, CompareText => Plain::Compare,
        CharToText => Plain::StrChr, IntToText => Plain::StrI, RealToText => Plain::StrF,
        Fixed => Plain::StrFixed, Scientific => Plain::StrExp,
        ScanInt => Plain::ScanI, ScanReal => Plain::ScanF,
        Dispose => Plain::Dispose, PointTo => Plain::Point, Coincide => Plain::Coincide,
        Count | SliceLength => Plain::Length, Slice => Plain::Slice, Resize => Plain::Resize,
        Reserve => Plain::Reserve, FillBytes => Plain::FillB, MoveBytes => Plain::MoveB,
        LoadByte => Plain::LoadB, LoadWord => Plain::LoadW, LoadReal => Plain::LoadF,
        StoreByte => Plain::StoreB, StoreWord => Plain::StoreW, StoreReal => Plain::StoreF,
        WriteLine => Plain::WriteLn, WritePadded => Plain::WritePad, WriteByte => Plain::WriteB,
        ReadLine => Plain::Read, ReadRest => Plain::ReadRest, SkipLine => Plain::SkipLine,
        ReadInt => Plain::ReadI, ReadReal => Plain::ReadF,
        ReadChar => Plain::ReadChr, PeekChar => Plain::PeekChr, ReadByte => Plain::ReadB,
        Flush => Plain::Flush, UseErrors => Plain::StdErr, UseOutput => Plain::StdOut, Clock => Plain::Clock,
        FileOpen => Plain::FileOpen, FileClose => Plain::FileClose, FileDelete => Plain::FileDelete, FileSize => Plain::FileSize,
        FileResize => Plain::FileResize, FileRead => Plain::FileRead, FileWrite => Plain::FileWrite,
        FileRename => Plain::FileRename, ArgumentCount => Plain::ArgCount, Argument => Plain::Argument, Caught => Plain::Caught,
        Encode => Plain::Encode, Decode => Plain::Decode,
        Compare(_) | Check { .. } | Wrap { .. } | Ordinal | ToChar | ToBool | CharAt { .. } | SetChar { .. } | Subslice { .. } | New | Write
        | ReadRestLine | ReadIntLine | ReadRealLine | AtEnd | WriteError | MemoryEnd => unreachable!("{op:?} is not one plain instruction"),
    }
}
