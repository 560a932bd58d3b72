//! From verified `plc` code to register code.

mod selection;

use cranelift_entity::EntityRef;

use super::code::{Entry, Operand, Source};
use super::emitter::{Emitter, SHORT_BLOCK, Test};
use super::op::{
    Binary, Branch, Displaced, Domain, Element, Immediate, InSlice, Op, Reg, Relation, Unary,
};
use crate::typed::{
    Instruction, Plain, Program, RoutineId, Type, TypeId, Variable, Verified, slice,
};

/// A routine whose frame is larger than this is entered by the stepper, if it fits at all.
const LARGEST_FRAME: usize = 1 << 30;

pub(super) fn leaders(program: &Program) -> Vec<bool> {
    let mut leaders = program.listing.labelled();
    for routine in program.routines.values() {
        leaders[routine.start] = true;
    }
    for (position, instruction) in program.listing.code.iter().enumerate() {
        leaders[position + 1] |= match instruction {
            Instruction::Plain(plain) => plain.reads() || *plain == Plain::Call,
            other => matches!(
                other,
                Instruction::Jz(_) | Instruction::Invoke(_) | Instruction::Catch(..)
            ),
        };
    }
    leaders
}

pub(super) fn translate(emitter: &mut Emitter<'_>, program: &Verified) {
    let code = &program.program.listing.code;
    let is_short = |pc: usize| {
        let transfers = |instruction: &&Instruction| match instruction {
            Instruction::Plain(plain) => {
                matches!(
                    plain,
                    Plain::Return | Plain::Call | Plain::Stop | Plain::Throw | Plain::Rethrow
                )
            }
            other => matches!(
                other,
                Instruction::Jz(_)
                    | Instruction::Jump(_)
                    | Instruction::Invoke(_)
                    | Instruction::Catch(..)
            ),
        };
        matches!(
            code[pc..].iter().take(SHORT_BLOCK).find(transfers),
            Some(Instruction::Jz(_) | Instruction::Plain(Plain::Return))
        )
    };
    emitter.drive(is_short, |out| Loader { out, program, code }.control());
}

struct Loader<'a, 'b> {
    out: &'a mut Emitter<'b>,
    program: &'a Verified,
    code: &'a [Instruction],
}

impl Loader<'_, '_> {
    /// Translates the next instruction and those fused with it. Gives where control goes, if it jumps.
    fn control(&mut self) -> Option<usize> {
        let listing = &self.program.program.listing;
        if let Some(test) = self.test() {
            return self.conditional(test);
        }
        match self.code[self.out.pc] {
            Instruction::Jump(label) => {
                self.out.advance(1);
                return Some(listing.position(label));
            }
            Instruction::Jz(label) => {
                let test = Test {
                    domain: Domain::Int,
                    relation: Relation::EQUAL,
                    unary: true,
                };
                return Some(self.out.branch(test, true, 1, listing.position(label)));
            }
            Instruction::Switch(switch) => {
                let switch = &self.program.program.switches[switch];
                self.out.flush_under(1);
                let src = self.out.register(0);
                let table = self.out.code.tables.len() as u32;
                self.out.consume(
                    1,
                    Op::Switch {
                        src,
                        table,
                        cases: switch.cases.len() as u32,
                        first: switch.first,
                    },
                );
                for &label in switch.cases.iter().chain([&switch.otherwise]) {
                    let version = self.out.version(listing.position(label));
                    self.out.code.tables.push(version);
                }
                self.out.advance(1);
                self.out.close();
            }
            Instruction::Invoke(callee) | Instruction::Catch(callee, _)
                if self.program.frame_sizes[callee] <= LARGEST_FRAME =>
            {
                return Some(self.call(callee));
            }
            Instruction::Plain(Plain::Return) if self.out.fixed_fp.is_none() => {
                self.leave_routine()
            }
            Instruction::Plain(Plain::Call)
                if let Type::Routine(parameters, _) =
                    &self.program.program.types[self.operand(0)] =>
            {
                self.out.flush();
                let pc = self.out.pc as u32;
                let routine = self.out.slot(0);
                return Some(self.after_call(Op::CallIndirect {
                    pc,
                    frame: routine - parameters.len() as Reg,
                    routine,
                }));
            }
            Instruction::Plain(Plain::Return | Plain::Stop | Plain::Throw | Plain::Rethrow)
            | Instruction::Invoke(_)
            | Instruction::Catch(..)
            | Instruction::Err(_) => self.out.leave(),
            instruction => {
                if self.straight_line(instruction).is_none() {
                    self.out.serve(self.top_at(self.out.pc + 1));
                }
                self.out.advance(1);
                if matches!(instruction, Instruction::Plain(plain) if plain.reads()) {
                    self.out.split_run();
                }
            }
        }
        None
    }

    fn test(&self) -> Option<Test> {
        let Instruction::Plain(plain) = self.code[self.out.pc] else {
            return None;
        };
        let (domain, relation) = match plain {
            Plain::Inf => (Domain::Int, Relation::LESS),
            Plain::InfEq => (Domain::Int, Relation::AT_MOST),
            Plain::Sup => (Domain::Int, Relation::GREATER),
            Plain::SupEq => (Domain::Int, Relation::AT_LEAST),
            Plain::Below => (Domain::Unsigned, Relation::LESS),
            Plain::FInf => (Domain::Real, Relation::LESS),
            Plain::FInfEq => (Domain::Real, Relation::AT_MOST),
            Plain::FSup => (Domain::Real, Relation::GREATER),
            Plain::FSupEq => (Domain::Real, Relation::AT_LEAST),
            Plain::Equal if self.operand(0) == TypeId::REAL => (Domain::Real, Relation::EQUAL),
            Plain::Equal | Plain::Not if !self.program.is_managed(self.operand(0)) => {
                (Domain::Int, Relation::EQUAL)
            }
            _ => return None,
        };
        Some(Test {
            domain,
            relation,
            unary: plain == Plain::Not,
        })
    }

    fn conditional(&mut self, test: Test) -> Option<usize> {
        let after = &self.code[self.out.pc + 1..];
        let nots = after
            .iter()
            .take_while(|&&instruction| instruction == Instruction::Plain(Plain::Not))
            .count();
        let Instruction::Jz(label) = after[nots] else {
            self.out.compare(test, nots);
            return None;
        };
        let target = self.program.program.listing.position(label);
        if nots == 0 && self.counted_loop(test, &after[1..]).is_some() {
            return Some(target);
        }
        if let Some(selection) = self.selection(self.out.pc + nots + 2, target) {
            self.out.compare(test, nots);
            return Some(self.select(selection));
        }
        Some(self.out.branch(test, nots % 2 == 1, nots + 2, target))
    }

    /// Fuses `if i < limit then i += 1, and jump`. Its two ways take different steps, so not when they are counted.
    fn counted_loop(&mut self, test: Test, body: &[Instruction]) -> Option<()> {
        use Instruction::{Jump, Plain as Op0, Push, PushI, Store};
        let &[
            Push(counter),
            PushI(1),
            Op0(step),
            Store(stored),
            Jump(again),
            ..,
        ] = body
        else {
            return None;
        };
        let left = self
            .register_of(counter)
            .filter(|&register| self.out.peek(1).source == Source::Register(register))?;
        if self.out.code.counting || test.domain != Domain::Int || test.unary || stored != counter {
            return None;
        }
        let up = match (test.relation, step) {
            (Relation::LESS, Plain::Add | Plain::WAdd) => true,
            (Relation::GREATER, Plain::Sub | Plain::WSub) if self.out.constant(0).is_some() => {
                false
            }
            _ => return None,
        };
        self.out.flush_under(2);
        let limit = self.out.peek(0).source;
        let target = self.out.code.version(Entry {
            pc: self.program.program.listing.position(again),
            top: self.out.top - 2,
            fixed_fp: self.out.fixed_fp,
        });
        self.out.consume(
            2,
            match limit {
                Source::Constant(right) if up => Op::CountUpImm(Branch {
                    left,
                    target,
                    right: right as i64,
                }),
                Source::Constant(right) => Op::CountDownImm(Branch {
                    left,
                    target,
                    right: right as i64,
                }),
                Source::Register(right) | Source::AddressOf(right) => Op::CountUp(Branch {
                    left,
                    target,
                    right,
                }),
            },
        );
        self.out.split_run();
        Some(())
    }

    fn call(&mut self, callee: RoutineId) -> usize {
        let routine = &self.program.program.routines[callee];
        let variables = self.program.layouts.frames[callee].whole.size;
        self.out.flush();
        let target = self.out.code.version(Entry {
            pc: routine.start,
            top: variables as Reg,
            fixed_fp: None,
        });
        self.after_call(Op::Call {
            target,
            pc: self.out.pc as u32,
            frame: self.out.top - routine.parameters as Reg,
            // The interpreter clears two locals without asking whether there are that many.
            size: self.program.frame_sizes[callee] as u32 + 2,
            parameters: routine.parameters as u32,
            locals: (variables - routine.parameters) as u32,
        })
    }

    /// Emits the call, and gives the instruction after it.
    fn after_call(&mut self, call: Op) -> usize {
        self.out.emit(call);
        self.out.advance(1);
        self.out.top = self.top_at(self.out.pc);
        self.out.split_run();
        self.out.pc
    }

    fn leave_routine(&mut self) {
        let routine = self.program.routine_at(self.out.pc);
        if self.program.layouts.frames[routine].whole.managed {
            self.out.flush();
            self.out.emit(Op::ReleaseVariables {
                routine: routine.index() as u32,
            });
        }
        let op = match self.program.depth_at(self.out.pc) {
            0 => Op::Return,
            1 => Op::ReturnValue {
                src: self.owned_register(0),
            },
            count => {
                self.out.flush();
                Op::ReturnValues {
                    first: self.out.top - count as Reg,
                    count: count as u32,
                }
            }
        };
        self.out.emit(op);
        self.out.advance(1);
        self.out.close();
    }

    /// Gives `None`, having changed nothing that matters, for an instruction that is left to the stepper.
    fn straight_line(&mut self, instruction: Instruction) -> Option<()> {
        match instruction {
            Instruction::Push(_) | Instruction::Plain(Plain::Load)
                if self.only_measures_array() =>
            {
                self.array_length(instruction)
            }
            Instruction::Plain(plain) => return self.plain(plain),
            Instruction::PushI(value) => self.out.push(Source::Constant(value as u64)),
            Instruction::PushF(value) => self.out.push(Source::Constant(value.to_bits())),
            Instruction::PushNil(_) => self.out.push(Source::Constant(0)),
            Instruction::PushA(routine) => self.out.push(Source::Constant(routine.index() as u64)),
            Instruction::PushS(text) => {
                self.out.push_operand(Operand {
                    source: Source::Constant(text.index() as u64 + 1),
                    borrowed: true,
                });
            }
            Instruction::Push(variable) => self.push_variable(variable)?,
            Instruction::Store(variable) => {
                let (declaration, cell) = self.program.locate(self.out.pc, variable);
                match (
                    self.register_of(variable),
                    self.program.is_managed(declaration.ty),
                ) {
                    (Some(register), false) => self.out.assign(register),
                    (Some(dst), true) if declaration.ty == TypeId::STR => {
                        self.out.detach(dst);
                        let src = self.owned_register(0);
                        self.out.consume(1, Op::StoreString(Unary { dst, src }));
                    }
                    (None, false) => {
                        let src = self.out.register(0);
                        self.out.consume(
                            1,
                            Op::SetGlobal {
                                src,
                                cell: cell as u32,
                            },
                        );
                    }
                    (_, true) => return None,
                }
            }
            Instruction::Address(variable) => {
                let cell = self.program.locate(self.out.pc, variable).1;
                let is_local = matches!(variable, Variable::Local(_));
                self.out.push(if is_local {
                    Source::AddressOf(cell as Reg)
                } else {
                    Source::Constant(cell as u64)
                });
            }
            Instruction::Check(low, high) => {
                let src = self.out.register(0);
                self.out.emit(Op::Check { src, low, high });
            }
            Instruction::Index(first) => self.index(i32::try_from(first).ok()?)?,
            Instruction::Field(field) => {
                let Type::Record(record) = self.program.program.types[self.target(0)] else {
                    return None;
                };
                self.displace(self.program.layouts.records[record].offsets[field as usize] as i64);
            }
            Instruction::CharAt(first) => {
                let first = i32::try_from(first).ok()?;
                let index = self.out.register(0);
                let string = self.out.register(1);
                let release = !self.out.peek(1).borrowed;
                self.out.produce(2, |dst| Op::CharAt {
                    release,
                    dst,
                    string,
                    index,
                    first,
                });
            }
            _ => return None,
        }
        Some(())
    }

    /// Whether the instruction pushes a dynamic array of which the next takes the length.
    fn only_measures_array(&self) -> bool {
        let next = self.out.pc + 1;
        self.code[next] == Instruction::Plain(Plain::Length)
            && !self.out.code.is_leader(next)
            && self.program.slice_at(next, 0).is_none()
    }

    fn array_length(&mut self, push: Instruction) {
        match push {
            Instruction::Push(variable) => self.push_uncounted(variable, false),
            _ => self.load(),
        }
        self.out.advance(1);
        self.out.unary(Op::ArrayLength);
    }

    /// Pushes the variable's cell, without counting an owner.
    fn push_uncounted(&mut self, variable: Variable, borrowed: bool) {
        let cell = self.program.locate(self.out.pc, variable).1 as u32;
        match self.register_of(variable) {
            Some(register) => self.out.push_operand(Operand {
                source: Source::Register(register),
                borrowed,
            }),
            None => self.out.produce(0, |dst| Op::GetGlobal { dst, cell }),
        }
    }

    fn push_variable(&mut self, variable: Variable) -> Option<()> {
        let (declaration, cell) = self.program.locate(self.out.pc, variable);
        let borrowed = declaration.ty == TypeId::STR;
        if self.program.is_managed(declaration.ty) && !borrowed {
            return None;
        }
        let Some(src) = self.register_of(variable) else {
            self.push_uncounted(variable, false);
            self.retain_top(declaration.ty);
            return Some(());
        };
        let parameters =
            self.program.program.routines[self.program.routine_at(self.out.pc)].parameters;
        if self.program.program.types.is_address(declaration.ty) && cell >= parameters {
            self.out.emit(Op::Check {
                src,
                low: 1,
                high: i64::MAX,
            });
        }
        self.push_uncounted(variable, borrowed);
        Some(())
    }

    fn plain(&mut self, plain: Plain) -> Option<()> {
        let is_simple = |ty| !self.program.is_managed(ty);
        match plain {
            Plain::Dup if is_simple(self.operand(0)) => self.out.push_operand(self.out.peek(0)),
            Plain::Drop if is_simple(self.operand(0)) || self.out.peek(0).borrowed => {
                self.out.pop(1)
            }
            Plain::Swap => self.out.swap(),
            Plain::FSqrt => self.out.unary(Op::FSqrt),
            Plain::FSingle => self.out.unary(Op::FSingle),
            Plain::IToF => match self.out.constant(0) {
                Some(value) => self.replace_top(Source::Constant((value as i64 as f64).to_bits())),
                None => self.out.unary(Op::IToF),
            },
            Plain::Load if is_simple(self.target(0)) || self.target(0) == TypeId::STR => {
                self.load();
                self.retain_top(self.target(0));
            }
            Plain::Store if is_simple(self.operand(0)) => self.store(),
            Plain::Slice => {
                let Type::Array(length @ ..=slice::LONGEST, _) =
                    self.program.program.types[self.target(0)]
                else {
                    return None;
                };
                self.with_top(Op::WAddImm, (length << slice::LENGTH_SHIFT) as i64);
            }
            Plain::Length if self.program.slice_at(self.out.pc, 0).is_some() => {
                self.with_top(Op::SarImm, slice::LENGTH_SHIFT.into());
            }
            Plain::Element => {
                let (op, element): (fn(InSlice) -> Op, _) =
                    match self.program.slice_at(self.out.pc, 1) {
                        Some(element) => (Op::IndexSlice, element),
                        None => (
                            Op::IndexDynamic,
                            self.program.program.types.inner(self.target(1)),
                        ),
                    };
                let stride = self.program.layouts.types[element].size as u32;
                let index = self.out.register(0);
                let slice = self.out.register(1);
                self.out.produce(2, |value| {
                    op(InSlice {
                        value,
                        slice,
                        index,
                        stride,
                        offset: 0,
                    })
                });
            }
            Plain::Deref => {
                let base = self.out.register(0);
                self.out.produce(1, |value| {
                    Op::Deref(Displaced {
                        value,
                        base,
                        offset: 0,
                    })
                });
            }
            Plain::LoadB => self.load_displaced(Op::LoadByte),
            Plain::LoadW | Plain::LoadF => self.load_displaced(Op::LoadWord),
            Plain::StoreB => self.store_displaced(Op::StoreByte),
            Plain::StoreW | Plain::StoreF => self.store_displaced(Op::StoreWord),
            Plain::StrLen => {
                let string = self.out.register(0);
                let release = !self.out.peek(0).borrowed;
                self.out.produce(1, |dst| Op::StrLen {
                    release,
                    dst,
                    string,
                });
            }
            Plain::AppendChr => {
                self.out.flush_under(2);
                let address = self.out.register(1);
                let character = self.out.register(0);
                self.out.consume(2, Op::AppendChar { address, character });
            }
            _ => return self.arithmetic(plain),
        }
        Some(())
    }

    /// Replaces the top value by the result of an operation on it and a constant.
    fn with_top(&mut self, op: fn(Immediate) -> Op, right: i64) {
        let left = self.out.register(0);
        self.out
            .produce(1, |dst| op(Immediate { dst, left, right }));
    }

    fn arithmetic(&mut self, plain: Plain) -> Option<()> {
        let general: fn(Binary) -> Op = match plain {
            Plain::Add => Op::Add,
            Plain::Sub => Op::Sub,
            Plain::Mul => Op::Mul,
            Plain::Div => Op::Div,
            Plain::Mod => Op::Mod,
            Plain::FloorDiv => Op::FloorDiv,
            Plain::FloorMod => Op::FloorMod,
            Plain::WAdd => Op::WAdd,
            Plain::WSub => Op::WSub,
            Plain::WMul => Op::WMul,
            Plain::BitAnd => Op::BitAnd,
            Plain::BitOr => Op::BitOr,
            Plain::BitXor => Op::BitXor,
            Plain::Shl => Op::Shl,
            Plain::Shr => Op::Shr,
            Plain::Sar => Op::Sar,
            Plain::FAdd => Op::FAdd,
            Plain::FSub => Op::FSub,
            Plain::FMul => Op::FMul,
            Plain::FDiv => Op::FDiv,
            Plain::FQuot => Op::FQuot,
            _ => return None,
        };
        use Plain::{Add, BitAnd, FAdd, FMul, Mul, WAdd, WMul};
        let commutes = matches!(plain, Add | Mul | WAdd | WMul | BitAnd | FAdd | FMul);
        let constant = |below| {
            self.out
                .constant(below)
                .and_then(|bits| with_constant(plain, bits as i64))
        };
        match (constant(0), constant(1)) {
            (Some((op, right)), _) => self.out.immediate(1, right, op),
            (_, Some((op, right))) if commutes => self.out.immediate(0, right, op),
            _ => self.out.binary(general),
        }
        Some(())
    }

    fn index(&mut self, first: i32) -> Option<()> {
        let Type::Array(length, element) = self.program.program.types[self.target(1)] else {
            return None;
        };
        let length = u32::try_from(length).ok()?;
        let stride = self.program.layouts.types[element].size as u32;
        let (op, base, origin): (fn(Element) -> Op, _, _) = match self.out.peek(1).source {
            Source::Constant(cell) => (Op::Index, 0, i32::try_from(cell).ok()?),
            Source::AddressOf(register) => (Op::Index, -1, register),
            Source::Register(register) => (Op::IndexVia, register, 0),
        };
        let value = self.out.slot(1);
        let element = |index, first| {
            op(Element {
                value,
                index,
                base,
                origin,
                first,
                length,
                stride,
            })
        };
        // In `a[i + 1]`, a sum that overflows is out of range too, so one test serves for both.
        if let Some(last) = self.out.producer(0)
            && let Op::AddImm(Immediate { left, right, .. }) = *last
            && let Some(first) = i32::try_from(right)
                .ok()
                .and_then(|right| first.checked_sub(right))
        {
            *last = element(left, first);
            self.out.pop(1);
            self.replace_top(Source::Register(value));
        } else {
            let index = self.out.register(0);
            self.out.produce(2, |_| element(index, first));
        }
        Some(())
    }

    /// Adds a field's offset to the address on top.
    fn displace(&mut self, by: i64) {
        match (self.out.peek(0).source, self.out.producer(0)) {
            _ if by == 0 => {}
            (Source::Constant(cell), _) => self.replace_top(Source::Constant(cell + by as u64)),
            (Source::AddressOf(register), _) => {
                self.replace_top(Source::AddressOf(register + by as Reg))
            }
            (_, Some(Op::Index(element) | Op::IndexVia(element)))
                if i64::from(element.origin) + by < 1 << 31 =>
            {
                element.origin += by as i32;
            }
            (_, Some(Op::IndexSlice(element) | Op::IndexDynamic(element))) => {
                element.offset += by as u32
            }
            (_, Some(Op::Deref(object))) => object.offset += by,
            (Source::Register(left), _) => self.out.produce(1, |dst| {
                Op::WAddImm(Immediate {
                    dst,
                    left,
                    right: by,
                })
            }),
        }
    }

    fn load(&mut self) {
        if let Some(last) = self.out.producer(0) {
            *last = match *last {
                Op::Index(element) => Op::LoadElement(element),
                Op::IndexVia(element) => Op::LoadElementVia(element),
                Op::IndexSlice(element) => Op::LoadSlice(element),
                Op::Deref(field) => Op::LoadField(field),
                _ => return self.load_displaced(Op::Load),
            };
        } else {
            self.load_displaced(Op::Load);
        }
    }

    fn load_displaced(&mut self, op: fn(Displaced) -> Op) {
        if let Some(last) = self.out.producer(0)
            && let Op::WAddImm(Immediate { dst, left, right }) = *last
        {
            *last = op(Displaced {
                value: dst,
                base: left,
                offset: right,
            });
        } else {
            let base = self.out.register(0);
            self.out.produce(1, |value| {
                op(Displaced {
                    value,
                    base,
                    offset: 0,
                })
            });
        }
    }

    fn store(&mut self) {
        // The address may be that of a variable whose push is deferred.
        self.out.flush_under(2);
        let stored = self.out.peek(0).source;
        let Some(last) = self.out.producer(1) else {
            return self.store_displaced(Op::Store);
        };
        *last = match (*last, stored) {
            (Op::Index(element), Source::Register(value)) => {
                Op::StoreElement(Element { value, ..element })
            }
            (Op::Index(element), Source::Constant(bits))
                if let Ok(value) = i32::try_from(bits as i64) =>
            {
                Op::StoreElementImm(Element { value, ..element })
            }
            (Op::IndexVia(element), Source::Register(value)) => {
                Op::StoreElementVia(Element { value, ..element })
            }
            (Op::IndexSlice(element), Source::Register(value)) => {
                Op::StoreSlice(InSlice { value, ..element })
            }
            (Op::Deref(field), Source::Register(value)) => {
                Op::StoreField(Displaced { value, ..field })
            }
            _ => return self.store_displaced(Op::Store),
        };
        self.out.pop(2);
    }

    fn store_displaced(&mut self, op: fn(Displaced) -> Op) {
        if let Source::Register(value) = self.out.peek(0).source
            && let Some(last) = self.out.producer(1)
            && let Op::WAddImm(Immediate { left, right, .. }) = *last
        {
            *last = op(Displaced {
                value,
                base: left,
                offset: right,
            });
            self.out.pop(2);
        } else {
            let base = self.out.register(1);
            let value = self.out.register(0);
            self.out.consume(
                2,
                op(Displaced {
                    value,
                    base,
                    offset: 0,
                }),
            );
        }
    }

    fn retain_top(&mut self, ty: TypeId) {
        if ty == TypeId::STR {
            self.out.emit(Op::Retain {
                src: self.out.slot(0),
            });
        }
    }

    fn owned_register(&mut self, below: usize) -> Reg {
        if self.out.peek(below).borrowed {
            self.out.settle(below);
        }
        self.out.register(below)
    }

    fn replace_top(&mut self, source: Source) {
        self.out.pop(1);
        self.out.push(source);
    }

    fn register_of(&self, variable: Variable) -> Option<Reg> {
        let cell = self.program.locate(self.out.pc, variable).1 as Reg;
        match variable {
            Variable::Local(_) => Some(cell),
            Variable::Global(_) => self.out.fixed_fp.map(|fp| cell - fp),
        }
    }

    fn top_at(&self, pc: usize) -> Reg {
        (self.program.layouts.frames[self.program.routine_at(pc)]
            .whole
            .size
            + self.program.depth_at(pc)) as Reg
    }

    fn operand(&self, below: usize) -> TypeId {
        self.program.operand_at(self.out.pc, below)
    }

    fn target(&self, below: usize) -> TypeId {
        self.program.program.types.inner(self.operand(below))
    }
}

/// An operation that has its right operand in it, and that operand.
type WithConstant = (fn(Immediate) -> Op, i64);

fn with_constant(plain: Plain, right: i64) -> Option<WithConstant> {
    let power = (right > 0 && right.count_ones() == 1).then(|| i64::from(right.trailing_zeros()));
    Some(match (plain, power) {
        (Plain::Add, _) => (Op::AddImm, right),
        (Plain::Sub, _) => (Op::AddImm, right.checked_neg()?),
        (Plain::Mul, _) => (Op::MulImm, right),
        (Plain::WAdd, _) => (Op::WAddImm, right),
        (Plain::WSub, _) => (Op::WAddImm, right.wrapping_neg()),
        (Plain::WMul, _) => (Op::WMulImm, right),
        (Plain::Shl, _) => (Op::WMulImm, 1i64.wrapping_shl(right as u32)),
        (Plain::BitAnd, _) => (Op::BitAndImm, right),
        (Plain::Sar, _) => (Op::SarImm, right),
        (Plain::Div, Some(power)) => (Op::DivPower, power),
        (Plain::Mod, Some(power)) => (Op::ModPower, power),
        (Plain::FloorDiv, Some(power)) => (Op::SarImm, power),
        (Plain::FloorMod, Some(_)) => (Op::BitAndImm, right - 1),
        (Plain::Div, _) if right > 0 => (Op::DivImm, right),
        (Plain::Mod, _) if right > 0 => (Op::ModImm, right),
        (Plain::FloorMod, _) if right > 0 => (Op::FloorModImm, right),
        (Plain::FAdd, _) => (Op::FAddImm, right),
        (Plain::FSub, _) => (Op::FAddImm, right ^ i64::MIN),
        (Plain::FMul, _) => (Op::FMulImm, right),
        _ => return None,
    })
}
