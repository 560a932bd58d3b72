//! From EWVM code to register code over tagged values, for the stack heights that a run really has.

use super::code::{Entry, Source};
use super::emitter::{Emitter, SHORT_BLOCK, Test};
use super::op::{Domain, Immediate, Indirect, Op, Reg, Relation, Unary};
use crate::ewvm::value::Value;
use crate::ewvm::{Counted, Instruction, MAX_EXACT, ORIGIN, Plain, Program};

/// Higher stacks are the stepper's, so that a register always fits its 32 bits.
const HIGHEST: i64 = 1 << 29;

pub(super) fn leaders(program: &Program) -> Vec<bool> {
    let mut leaders = program.labelled();
    leaders[0] = true;
    for (position, instruction) in program.code.iter().enumerate() {
        use Plain::{Call, CopyN, DupN, PopN, Read, Start};
        leaders[position + 1] |= matches!(
            instruction,
            Instruction::Jz(_) | Instruction::Plain(Call | Start | Read | PopN | DupN | CopyN)
        );
    }
    leaders
}

pub(super) fn translate(emitter: &mut Emitter<'_>, program: &Program) {
    let is_short = |pc: usize| {
        let transfers = |instruction: &&Instruction| {
            matches!(
                instruction,
                Instruction::Jz(_)
                    | Instruction::Jump(_)
                    | Instruction::Plain(Plain::Call | Plain::Return)
            )
        };
        matches!(
            program.code[pc..].iter().take(SHORT_BLOCK).find(transfers),
            Some(Instruction::Jz(_))
        )
    };
    emitter.drive(is_short, |out| {
        let mut loader = Loader { out, program };
        loader.note_reach();
        let jump = loader.control();
        loader.note_reach();
        jump
    });
}

struct Loader<'a, 'b> {
    out: &'a mut Emitter<'b>,
    program: &'a Program,
}

impl Loader<'_, '_> {
    fn note_reach(&mut self) {
        let code = &mut *self.out.code;
        match self.out.fixed_fp {
            Some(fp) => {
                code.outer_reach = code.outer_reach.max(fp as usize + self.out.top as usize)
            }
            None => code.called_reach = code.called_reach.max(self.out.top as usize),
        }
    }

    /// Translates the next instruction and those fused with it. Gives where control goes, if it jumps.
    fn control(&mut self) -> Option<usize> {
        let next = &self.program.code[self.out.pc..];
        let fits = next
            .first()
            .and_then(|instruction| instruction.effect())
            .is_some_and(|(needed, change)| {
                needed <= self.out.top.into() && i64::from(self.out.top) + change < HIGHEST
            });
        if let Some(test) = next.first().and_then(|&instruction| test(instruction))
            && fits
        {
            let nots = next[1..]
                .iter()
                .take_while(|&&instruction| instruction == Instruction::Plain(Plain::Not))
                .count();
            if let Some(&Instruction::Jz(label)) = next.get(nots + 1) {
                return Some(self.out.branch(
                    test,
                    nots % 2 == 1,
                    nots + 2,
                    self.program.position(label),
                ));
            }
            self.out.compare(test, nots);
            return None;
        }
        match *next {
            _ if !fits => self.out.leave(),
            [Instruction::Jump(label), ..] => {
                self.out.advance(1);
                return Some(self.program.position(label));
            }
            [Instruction::Jz(label), ..] => {
                let test = Test {
                    domain: Domain::Any,
                    relation: Relation::EQUAL,
                    unary: true,
                };
                return Some(self.out.branch(test, true, 1, self.program.position(label)));
            }
            [
                Instruction::PushA(label),
                Instruction::Plain(Plain::Call),
                ..,
            ] => self.call(self.program.position(label)),
            [Instruction::Plain(Plain::Return), ..] => {
                self.out.flush();
                self.out.emit(Op::AnyReturn { top: self.out.top });
                self.out.advance(1);
                self.out.close();
            }
            [
                Instruction::Plain(Plain::PushSp),
                Instruction::Counted(Counted::Load, place),
                ..,
            ] if (1 - i64::from(self.out.top)..=0).contains(&place) => {
                self.out
                    .push_operand(self.out.peek(place.unsigned_abs() as usize));
                self.out.advance(2);
            }
            [instruction, ..] => match self.straight_line(instruction) {
                Some(()) => {
                    self.out.advance(1);
                    if instruction == Instruction::Plain(Plain::Read) {
                        self.out.split_run();
                    }
                }
                None => self.out.leave(),
            },
            [] => unreachable!("the end of the code does not fit"),
        }
        None
    }

    fn call(&mut self, callee: usize) {
        self.out.flush();
        let target = self.out.code.version(Entry {
            pc: callee,
            top: 0,
            fixed_fp: None,
        });
        let pc = self.out.pc as u32 + 1;
        self.out.emit(Op::AnyCall {
            target,
            pc,
            frame: self.out.top,
        });
        self.out.advance(2);
        self.out.emit(Op::AnyResume {
            top: -1,
            target: 0,
            pc: pc + 1,
        });
        self.out.close();
    }

    /// Gives `None` if the instruction may change the stack's height in a way not known here.
    fn straight_line(&mut self, instruction: Instruction) -> Option<()> {
        match instruction {
            Instruction::PushI(number) | Instruction::PushF(number) => {
                self.push(Value::Number(number))
            }
            Instruction::PushA(label) => self.push(Value::Code(self.program.position(label))),
            Instruction::Check(low, high) => {
                let is_exact = |op: &mut Op| {
                    matches!(
                        op,
                        Op::AnyAdd(_) | Op::AnySub(_) | Op::AnyMul(_) | Op::AnyAddImm(_)
                    )
                };
                if low > -MAX_EXACT as f64
                    || high < MAX_EXACT as f64
                    || !self.out.producer(0).is_some_and(is_exact)
                    || (low + high).is_nan()
                {
                    let src = self.out.register(0);
                    self.out.produce(1, |dst| Op::AnyCheck {
                        dst,
                        src,
                        low,
                        high,
                    });
                }
            }
            Instruction::Counted(counted, operand) => return self.counted(counted, operand),
            Instruction::Plain(plain) => self.plain(plain),
            _ => self.serve(),
        }
        Some(())
    }

    fn plain(&mut self, plain: Plain) {
        let integer = self
            .out
            .constant(0)
            .map(f64::from_bits)
            .filter(|number| number.fract() == 0.0);
        match (plain, integer) {
            (Plain::Add, Some(right)) => {
                self.out.immediate(1, right.to_bits() as i64, Op::AnyAddImm)
            }
            (Plain::Sub, Some(right)) => {
                self.out
                    .immediate(1, (-right).to_bits() as i64, Op::AnyAddImm)
            }
            (Plain::Add, _) => self.out.binary(Op::AnyAdd),
            (Plain::Sub, _) => self.out.binary(Op::AnySub),
            (Plain::Mul, _) => self.out.binary(Op::AnyMul),
            (Plain::Div, _) => self.out.binary(Op::AnyDiv),
            (Plain::Mod, _) => self.out.binary(Op::AnyMod),
            (Plain::FAdd, _) => self.out.binary(Op::AnyFAdd),
            (Plain::FSub, _) => self.out.binary(Op::AnyFSub),
            (Plain::FMul, _) => self.out.binary(Op::AnyFMul),
            (Plain::FDiv, _) => self.out.binary(Op::AnyFDiv),
            (Plain::PAdd, _) => self.out.binary(Op::AnyPAdd),
            (Plain::FToI, _) => self.out.unary(Op::AnyFToI),
            (Plain::IToF, _) => {
                let left = self.out.register(0);
                self.out.produce(1, |dst| {
                    Op::AnyAddImm(Immediate {
                        dst,
                        left,
                        right: 0,
                    })
                });
            }
            (Plain::PushGp, _) => self.push(Value::Stack(0)),
            (Plain::PushFp | Plain::PushSp, _) => {
                let src = if plain == Plain::PushFp {
                    0
                } else {
                    self.out.top - 1
                };
                self.out
                    .produce(0, |dst| Op::AnyAddressOf(Unary { dst, src }));
            }
            (Plain::LoadN, _) => {
                let offset = self.out.register(0);
                self.load(2, offset, Op::AnyLoadN);
            }
            (Plain::StoreN, _) => {
                let offset = self.out.register(1);
                self.store(3, offset, Op::AnyStoreN);
            }
            (Plain::Swap, _) => self.out.swap(),
            (Plain::Nop, _) => {}
            _ => self.serve(),
        }
    }

    fn counted(&mut self, counted: Counted, operand: i64) -> Option<()> {
        // The register of a variable, if it has one; otherwise it is a global seen from inside a call.
        let register = match (counted, self.out.fixed_fp) {
            (Counted::PushL | Counted::StoreL, _) => Some(operand),
            (_, fp) => fp.map(|fp| operand + ORIGIN as i64 - i64::from(fp)),
        };
        let lowest = -i64::from(self.out.fixed_fp.unwrap_or(ORIGIN as Reg));
        let within = |register: i64, end: Reg| {
            (lowest..end.into())
                .contains(&register)
                .then_some(register as Reg)
        };
        let cell = u32::try_from(operand + ORIGIN as i64).ok();
        match (counted, register) {
            (Counted::PushL | Counted::PushG, Some(register)) => {
                let below = self.out.top - 1 - within(register, self.out.top)?;
                self.out.push_operand(self.out.peek(below as usize));
            }
            (Counted::StoreL | Counted::StoreG, Some(register)) => {
                self.out.assign(within(register, self.out.top - 1)?)
            }
            (Counted::PushG, _) => {
                let cell = cell?;
                self.out.produce(0, |dst| Op::AnyGetGlobal { dst, cell });
            }
            (Counted::StoreG, _) => {
                // The global may also be an argument, whose push is deferred.
                self.out.flush_under(1);
                let src = self.out.register(0);
                self.out.consume(1, Op::AnySetGlobal { src, cell: cell? });
            }
            (Counted::Load, _) => self.load(1, i32::try_from(operand).ok()?, Op::AnyLoad),
            (Counted::Store, _) => self.store(2, i32::try_from(operand).ok()?, Op::AnyStore),
            (Counted::Pop, _) => self.out.pop(operand.max(0) as usize),
            (Counted::PushN, _) if operand <= 4 => {
                for _ in 0..operand {
                    self.push(Value::Number(0.0));
                }
            }
            (Counted::Dup, _) if operand <= 4 => {
                for _ in 0..operand {
                    self.out.push_operand(self.out.peek(0));
                }
            }
            (Counted::Copy, _) if operand <= 4 => {
                for _ in 0..operand {
                    self.out.push_operand(self.out.peek(operand as usize - 1));
                }
            }
            _ => self.serve(),
        }
        Some(())
    }

    fn load(&mut self, taken: usize, offset: i32, op: fn(Indirect) -> Op) {
        self.out.flush_under(taken);
        let base = self.out.register(taken - 1);
        self.out.produce(taken, |value| {
            op(Indirect {
                value,
                base,
                offset,
                limit: value,
            })
        });
    }

    fn store(&mut self, taken: usize, offset: i32, op: fn(Indirect) -> Op) {
        self.out.flush_under(taken);
        let base = self.out.register(taken - 1);
        let value = self.out.register(0);
        self.out.consume(
            taken,
            op(Indirect {
                value,
                base,
                offset,
                limit: self.out.slot(taken - 1),
            }),
        );
    }

    fn push(&mut self, value: Value) {
        self.out.push(Source::Constant(value.bits()));
    }

    fn serve(&mut self) {
        let (_, change) = self.program.code[self.out.pc].effect().unwrap_or_default();
        self.out.serve(self.out.top + change as Reg);
    }
}

fn test(instruction: Instruction) -> Option<Test> {
    let Instruction::Plain(plain) = instruction else {
        return None;
    };
    let (domain, relation) = match plain {
        Plain::Inf => (Domain::AnyInt, Relation::LESS),
        Plain::InfEq => (Domain::AnyInt, Relation::AT_MOST),
        Plain::Sup => (Domain::AnyInt, Relation::GREATER),
        Plain::SupEq => (Domain::AnyInt, Relation::AT_LEAST),
        Plain::Not => (Domain::AnyInt, Relation::EQUAL),
        Plain::FInf => (Domain::AnyNumber, Relation::LESS),
        Plain::FInfEq => (Domain::AnyNumber, Relation::AT_MOST),
        Plain::FSup => (Domain::AnyNumber, Relation::GREATER),
        Plain::FSupEq => (Domain::AnyNumber, Relation::AT_LEAST),
        Plain::Equal => (Domain::Any, Relation::EQUAL),
        _ => return None,
    };
    Some(Test {
        domain,
        relation,
        unary: plain == Plain::Not,
    })
}
