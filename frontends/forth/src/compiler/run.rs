//! Runs code on the evaluator.

use std::rc::Rc;

use plc_middle::{Constant, Effects, MEMORY_START, Op, Span, TypeId, recurse};

use super::{Compiler, Mode, Step};
use crate::code::{Bank, Code, Instruction, SlotId, address};
use crate::dictionary::{Kind, WordId};
use crate::effects::Reach;
use crate::evaluator::{Stop, Width};
use crate::limits::{DEEPEST_CALL, DEEPEST_NESTING};

struct Frame {
    code: Rc<Code>,
    next: usize,
    /// Where its locals start.
    locals: usize,
}

fn flag(holds: bool) -> i64 {
    -i64::from(holds)
}

/// What is no depth becomes one that no stack has.
fn as_depth(cell: i64) -> usize {
    usize::try_from(cell).unwrap_or(usize::MAX)
}

impl Compiler<'_> {
    pub(super) fn spend(&mut self, steps: u64) -> Step {
        let left = self.steps_left.checked_sub(steps);
        self.steps_left = left.unwrap_or(0);
        match left {
            Some(_) => Ok(()),
            None if self.world.is_some() => self.renew_steps(),
            None => Err(Stop::TooLong),
        }
    }

    pub(super) fn run(&mut self, word: WordId) -> Step {
        if self.nesting == DEEPEST_NESTING {
            return Err(Stop::TooLong);
        }
        self.nesting += 1;
        let ended = recurse(|| self.run_frames(word));
        self.nesting -= 1;
        ended
    }

    fn run_frames(&mut self, word: WordId) -> Step {
        let mut callers = Vec::new();
        let mut locals = Vec::new();
        let mut returns = Vec::new();
        let mut frame = self.enter(word, &mut locals)?;
        let mut last_span = Span::NONE;
        loop {
            let (instruction, span) = frame
                .code
                .get(frame.next)
                .unwrap_or(&(Instruction::Exit, Span::NONE));
            // A step is a word of the source, or a call or a round of a loop within a built-in word.
            if std::mem::replace(&mut last_span, *span) != *span
                || instruction
                    .target()
                    .is_some_and(|target| target <= frame.next)
            {
                self.spend(1)?;
            }
            frame.next += 1;
            let callee = match *instruction {
                Instruction::Call(callee) => callee,
                Instruction::Execute => self.pop_token()?,
                Instruction::Exit => {
                    locals.truncate(frame.locals);
                    let Some(caller) = callers.pop() else {
                        return Ok(());
                    };
                    frame = caller;
                    continue;
                }
                ref other => {
                    match *other {
                        Instruction::Jump(target) => frame.next = target,
                        Instruction::JumpIfZero(target) if self.pop()? == 0 => frame.next = target,
                        Instruction::GetLocal(local, bank) => {
                            self.evaluator.push(bank, locals[frame.locals + local])?
                        }
                        Instruction::SetLocal(local, bank) => {
                            locals[frame.locals + local] = self.evaluator.pop(bank)?
                        }
                        Instruction::Move {
                            to: Bank::Returns, ..
                        } => returns.push(self.pop()?),
                        Instruction::Move { .. } => {
                            self.push(returns.pop().ok_or(Stop::Thrown(-6))?)?
                        }
                        Instruction::Drop(Bank::Returns) => _ = returns.pop(),
                        Instruction::Peek(depth) => {
                            self.push(*returns.iter().nth_back(depth).ok_or(Stop::Thrown(-6))?)?
                        }
                        _ => self.perform(other)?,
                    }
                    continue;
                }
            };
            if callers.len() == DEEPEST_CALL {
                return Err(Stop::TooLong);
            }
            callers.push(std::mem::replace(
                &mut frame,
                self.enter(callee, &mut locals)?,
            ));
        }
    }

    fn enter(&mut self, word: WordId, locals: &mut Vec<i64>) -> Step<Frame> {
        self.spend(1)?;
        let word = &self.dictionary[word];
        let first = locals.len();
        if word.summary.reach.has(Reach::BROKEN) {
            return Err(Stop::Unknown(Span::NONE));
        }
        locals.resize(first + word.locals.len(), 0);
        Ok(Frame {
            code: word.code.clone(),
            next: 0,
            locals: first,
        })
    }

    pub(super) fn pop_token(&mut self) -> Step<WordId> {
        let token = self.pop()?;
        self.dictionary.of_token(token).ok_or(Stop::Thrown(-9))
    }

    /// For the instructions that need no frame.
    fn perform(&mut self, instruction: &Instruction) -> Step {
        match *instruction {
            _ if instruction.is_staged() && self.mode == Mode::Trial => Err(Stop::NeedsCompiler),
            Instruction::Staged(action) => action(self),
            Instruction::Source(_) if self.mode == Mode::Trial => Err(Stop::NeedsCompiler),
            Instruction::Source(_) => self.push_source(0..self.reader.text.len()),
            Instruction::Compile(word) => self.compile_word(word),
            Instruction::Does(part) => self.give_behaviour(part),
            Instruction::Forget(marker) => self.go_back_to(marker),
            Instruction::Literal(bank, value) => self.evaluator.push(bank, value),
            Instruction::Drop(bank) => self.evaluator.stack(bank).pop().map(drop),
            Instruction::Pick(bank, depth) => self.pick(bank, depth),
            Instruction::Roll(bank, depth) => self.roll(bank, depth),
            Instruction::PickAny => self
                .pop()
                .and_then(|depth| self.pick(Bank::Cells, as_depth(depth))),
            Instruction::RollAny => self
                .pop()
                .and_then(|depth| self.roll(Bank::Cells, as_depth(depth))),
            Instruction::Depth(bank) => self
                .evaluator
                .stack(bank)
                .depth()
                .and_then(|depth| self.push(depth as i64)),
            Instruction::Operate(op) => self.operate(op),
            Instruction::Compare(bank, relation) => {
                let right = self.evaluator.pop(bank)?;
                let left = self.evaluator.pop(bank)?;
                let [left_float, right_float] =
                    [left, right].map(|bits| f64::from_bits(bits as u64));
                self.push(flag(if bank == Bank::Floats {
                    relation.holds(left_float, right_float)
                } else {
                    relation.holds(left, right)
                }))
            }
            Instruction::Select => {
                let holds = self.pop()?;
                let otherwise = self.pop()?;
                let then = self.pop()?;
                self.push(if holds != 0 { then } else { otherwise })
            }
            Instruction::Get(slot, bank) => self
                .evaluator
                .push(bank, self.evaluator.get(slot).map_err(Stop::Unknown)?),
            Instruction::Set(slot, bank) => self
                .evaluator
                .pop(bank)
                .map(|value| self.evaluator.set(slot, Ok(value))),
            Instruction::Print(ref text) => self.print(text),
            Instruction::WriteCell => self
                .pop()
                .and_then(|value| self.print(format!("{value} ").as_bytes())),
            Instruction::Significand => self.significand(),
            Instruction::ReadFloat => self.read_float(),
            // Until the end of the source, the compiler does not know where the heap will be.
            Instruction::HeapStart => self.push(1 << 30),
            Instruction::AtRunTime(deed) if self.world.is_none() => Err(Stop::AtRunTime(deed)),
            Instruction::OnFile(call) => self.call_on_file(call),
            Instruction::Catch => self.catch(),
            Instruction::Body => match self
                .pop_token()
                .map(|word| self.dictionary[word].kind.clone())?
            {
                Kind::Created(address) | Kind::StoredValue(address) => self.perform(&address),
                _ => Err(Stop::Thrown(-9)),
            },
            Instruction::DeferFetch => self
                .pop_deferred()
                .and_then(|slot| self.perform(&Instruction::Get(slot, Bank::Cells))),
            Instruction::DeferStore => self
                .pop_deferred()
                .and_then(|slot| self.perform(&Instruction::Set(slot, Bank::Cells))),
            Instruction::Throw(ref message) => {
                self.last_failure = Some(message.clone());
                Err(Stop::Thrown(self.pop()?))
            }
            Instruction::Fail(kind, message) => {
                self.last_failure = Some(message.into());
                Err(Stop::Thrown(kind.code().unwrap_or(-1)))
            }
            Instruction::Bye => Err(Stop::Bye),
            _ => Ok(()),
        }
    }

    pub(super) fn print(&mut self, text: &[u8]) -> Step {
        match &mut self.world {
            Some(world) => world.write(text),
            None => self.evaluator.output.extend(text),
        }
        self.spend(text.len() as u64 / 8)
    }

    fn pop_deferred(&mut self) -> Step<SlotId> {
        if let Kind::Deferred(slot) = self
            .pop_token()
            .map(|word| self.dictionary[word].kind.clone())?
        {
            Ok(slot)
        } else {
            Err(Stop::Thrown(-9))
        }
    }

    fn pick(&mut self, bank: Bank, depth: usize) -> Step {
        let value = self
            .evaluator
            .stack(bank)
            .peek(depth)?
            .map_err(Stop::Unknown)?;
        self.evaluator.push(bank, value)
    }

    fn roll(&mut self, bank: Bank, depth: usize) -> Step {
        self.evaluator
            .stack(bank)
            .peek(depth)?
            .map_err(Stop::Unknown)?;
        self.spend(depth as u64 / 8)?;
        let mut values = (0..=depth)
            .map(|_| self.evaluator.pop(bank))
            .collect::<Step<Vec<_>>>()?;
        values.rotate_right(1);
        values
            .into_iter()
            .rev()
            .try_for_each(|value| self.evaluator.push(bank, value))
    }

    /// A trial leaves it to the running program to say what is in cells that were popped before a throw.
    fn catch(&mut self) -> Step {
        let word = self.pop_token();
        let depths = [Bank::Cells, Bank::Floats].map(|bank| self.evaluator.stack(bank).height());
        let code = match word.and_then(|word| self.run(word)) {
            Ok(()) => return self.push(0),
            Err(Stop::Thrown(code)) if self.mode == Mode::Trial && matches!(code, -11..=-3) => {
                return Err(Stop::AtRunTime("fails"));
            }
            Err(Stop::Thrown(code)) => code,
            Err(other) => return Err(other),
        };
        for (bank, depth) in [Bank::Cells, Bank::Floats].into_iter().zip(depths) {
            let excess = self.evaluator.stack(bank).height() - depth;
            if excess < 0 && self.mode == Mode::Trial {
                return Err(Stop::AtRunTime("catches an exception"));
            }
            (0..excess).try_for_each(|_| self.evaluator.stack(bank).pop().map(drop))?;
            (excess..0).try_for_each(|_| self.evaluator.push(bank, 0))?;
        }
        self.push(code)
    }

    fn significand(&mut self) -> Step {
        let count = self.pop()? as usize;
        let value = f64::from_bits(self.evaluator.pop(Bank::Floats)? as u64);
        let text = format!("{:.*e}", count - 1, value.abs()).replace('.', "");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        self.push(digits.parse().unwrap_or(0))?;
        self.push(exponent.parse().unwrap_or(0) + 1)
    }

    fn read_float(&mut self) -> Step {
        let exponent = self.pop()?;
        let count = self.pop()?;
        let address = self.pop()?;
        let digits = self.fetch_text(address, count)?;
        let text = format!("0{}e{exponent}", String::from_utf8_lossy(&digits));
        let float: f64 = text.parse().unwrap_or_default();
        self.evaluator.push(Bank::Floats, float.to_bits() as i64)
    }

    /// `main` gets only the result, which need not lie in the variable that it was computed from.
    fn note_arithmetic(&mut self, numbers: [i64; 3]) {
        for number in numbers {
            let variable = self.variables.range(..=number).next_back();
            if variable.is_some_and(|(&start, _)| number - start < 8) {
                self.escaped.insert(number);
            }
        }
    }

    fn operate(&mut self, op: Op) -> Step {
        let mut operands = [0; 3];
        for (index, ty) in (0..op.arity()).rev().zip(op.operand_types().rev()) {
            operands[index] = self.evaluator.pop(Bank::of(ty))?;
        }
        let [first, second, third] = operands;
        let real = f64::from_bits(first as u64);
        let result = match op {
            _ if let Some(result) = op.on_integers(first, second) => {
                if self.mode == Mode::Staged {
                    self.note_arithmetic([first, second, result.unwrap_or_default()]);
                }
                result.map(Constant::Int)
            }
            Op::LoadByte => Ok(Constant::Int(self.fetch(first, Width::Byte)?)),
            Op::LoadWord | Op::LoadReal => Ok(Constant::Int(self.fetch(first, Width::Cell)?)),
            Op::StoreByte => return self.store(first, Width::Byte, second),
            Op::StoreWord => return self.store(first, Width::Cell, second),
            Op::StoreReal => return self.store(first, Width::Float, second),
            Op::FillBytes => {
                return (0..second).try_for_each(|offset| {
                    self.spend(1)
                        .and_then(|()| self.store(first.wrapping_add(offset), Width::Byte, third))
                });
            }
            Op::MoveBytes => {
                return self
                    .fetch_text(second, third)
                    .and_then(|bytes| self.store_text(first, &bytes));
            }
            Op::Reserve => {
                self.data_end = self.data_end.max(first - address::SLACK);
                return Ok(());
            }
            Op::WriteByte => return self.print(&[first as u8]),
            _ if op.effects().any(Effects::INPUT_OUTPUT) => {
                return self.operate_on_world(op, operands);
            }
            Op::Sin => Ok(Constant::Real(libm::sin(real))),
            Op::Cos => Ok(Constant::Real(libm::cos(real))),
            Op::Atan => Ok(Constant::Real(libm::atan(real))),
            Op::Exp => Ok(Constant::Real(libm::exp(real))),
            Op::Ln => Ok(Constant::Real(libm::log(real))),
            Op::Power => Ok(Constant::Real(libm::pow(
                real,
                f64::from_bits(second as u64),
            ))),
            _ => {
                let constant = |(ty, bits)| {
                    if ty == Some(TypeId::REAL) {
                        Constant::Real(f64::from_bits(bits as u64))
                    } else {
                        Constant::Int(bits)
                    }
                };
                op.evaluate(
                    &op.operand_types()
                        .zip(operands)
                        .map(constant)
                        .collect::<Vec<_>>(),
                )
                .ok_or(Stop::AtRunTime("needs the machine"))?
            }
        };
        let value = match result.map_err(|trap| Stop::Thrown(trap.code().unwrap_or(-1)))? {
            Constant::Real(real) => real.to_bits() as i64,
            Constant::Bool(holds) => flag(holds),
            other => other.ordinal().unwrap_or_default(),
        };
        self.evaluator.push(Bank::of(Some(op.result())), value)
    }

    pub(super) fn check_address(&mut self, address: i64, size: i64) -> Step {
        self.may_use_slack |= address > self.data_end - size;
        match self.evaluator.get(SlotId::HERE) {
            _ if (MEMORY_START..=self.data_end + address::SLACK - size).contains(&address) => {
                Ok(())
            }
            Err(culprit) if address >= MEMORY_START => Err(Stop::Unknown(culprit)),
            _ => Err(Stop::Thrown(-9)),
        }
    }

    fn fetch(&mut self, address: i64, width: Width) -> Step<i64> {
        self.check_address(address, width.bytes())?;
        match (address, self.base_in_doubt) {
            (address::STATE | address::TO_IN, _) if self.mode == Mode::Trial => {
                return Err(Stop::NeedsCompiler);
            }
            (address::STATE, _) => return Ok(flag(self.is_compiling)),
            (address::TO_IN, _) => return Ok(self.reader.position),
            (address::BASE, Some(culprit)) if self.mode == Mode::Trial => {
                return Err(Stop::Unknown(culprit));
            }
            (address::BASE, _) => self.rely_on_base(),
            _ => {}
        }
        self.evaluator.memory.read(address, width)
    }

    fn store(&mut self, address: i64, width: Width, value: i64) -> Step {
        self.check_address(address, width.bytes())?;
        match address {
            address::STATE | address::TO_IN if self.mode == Mode::Trial => {
                return Err(Stop::NeedsCompiler);
            }
            address::STATE => self.is_compiling = value != 0,
            address::TO_IN => self.reader.position = value,
            // What `main` has there is not known, so the store must reach it even if it seems to change nothing.
            address::BASE
                if let Some(culprit) = self.base_in_doubt
                    && self.mode == Mode::Staged =>
            {
                self.base_in_doubt = None;
                self.evaluator
                    .memory
                    .spoil(address..address + width.bytes(), culprit);
                self.evaluator.memory.write(address, width, value);
            }
            _ => {
                self.base_in_doubt.take_if(|_| address == address::BASE);
                self.evaluator.memory.write(address, width, value);
            }
        }
        Ok(())
    }

    pub(super) fn fetch_text(&mut self, address: i64, length: i64) -> Step<Vec<u8>> {
        self.spend(length.max(0) as u64)?;
        (0..length)
            .map(|offset| Ok(self.fetch(address.wrapping_add(offset), Width::Byte)? as u8))
            .collect()
    }

    pub(super) fn store_text(&mut self, address: i64, bytes: &[u8]) -> Step {
        (0..).zip(bytes).try_for_each(|(offset, &byte)| {
            self.store(address.wrapping_add(offset), Width::Byte, byte.into())
        })
    }
}
