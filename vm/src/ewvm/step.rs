//! What each EWVM instruction does. One that fails leaves the stack as it was, for the message.

use std::sync::Arc;

use super::value::{self, STACK_REACH, UNDEFINED, Value};
use super::{Counted, Instruction, Loaded, ORIGIN, Plain, STRING_UNITS};
use crate::fault::{Cause, Expected, Fallible, Shown};
use crate::machine::{Halt, Machine};
use crate::number::{parse_float, parse_int, printed_form};

impl Machine<'_> {
    pub(crate) fn start_ewvm(&mut self) -> Fallible<()> {
        self.cells.reach(ORIGIN, &mut self.budget)?;
        self.cells.all[..ORIGIN].fill(UNDEFINED);
        self.sp = ORIGIN;
        self.fp = ORIGIN;
        Ok(())
    }

    pub(crate) fn execute_ewvm(&mut self, loaded: &Loaded) -> Result<(), Halt> {
        let program = &loaded.program;
        let mut next = self.pc + 1;
        match program.code[self.pc] {
            Instruction::Plain(Plain::Stop) => return Err(Halt::Stop),
            Instruction::Plain(Plain::Read) => self.read_string(loaded)?,
            Instruction::Plain(Plain::Call) => {
                let [target] = self.operands()?;
                let Value::Code(target) = target else {
                    return Err(self.wrong_kind(Expected::CodeAddress, target).into());
                };
                self.open_call()?;
                self.sp -= 1;
                self.fp = self.sp;
                next = target;
            }
            Instruction::Plain(Plain::Return) => {
                let frame = self.frames.pop().ok_or(Cause::NoCall)?;
                self.fp = frame.fp as usize;
                next = frame.caller as usize + 1;
            }
            Instruction::Plain(plain) => self.plain(loaded, plain)?,
            Instruction::Counted(counted, count) => self.counted(loaded, counted, count, 0)?,
            Instruction::CountedNan(_) => return Err(Cause::OperandIsNan.into()),
            Instruction::PushI(number) | Instruction::PushF(number) => {
                self.replace(0, Value::Number(number))?
            }
            Instruction::PushS(text) => {
                let string = self.new_string(loaded, Arc::clone(&loaded.literals[text]))?;
                self.replace(0, string)?;
            }
            Instruction::Err(text) => {
                return Err(Cause::Raised(program.texts[text].to_owned()).into());
            }
            Instruction::Check(low, high) => {
                let [number] = self.numbers()?;
                if !(low..=high).contains(&number) {
                    let [value, low, high] = [number, low, high].map(Shown::number);
                    return Err(Cause::OutOfRange { value, low, high }.into());
                }
            }
            Instruction::Tangent => unreachable!("only the classic machine has `ftan`"),
            Instruction::Jump(label) => next = program.position(label),
            Instruction::Jz(label) => {
                if self.operands()? == [Value::Number(0.0)] {
                    next = program.position(label);
                }
                self.sp -= 1;
            }
            Instruction::PushA(label) => self.replace(0, Value::Code(program.position(label)))?,
        }
        self.pc = next;
        Ok(())
    }

    fn plain(&mut self, loaded: &Loaded, plain: Plain) -> Fallible<()> {
        let truth = |holds: bool| f64::from(u8::from(holds));
        let is_true = |number: f64| number != 0.0 && !number.is_nan();
        match plain {
            Plain::Add => self.on_integers(|[m, n]| m + n),
            Plain::Sub => self.on_integers(|[m, n]| m - n),
            Plain::Mul => self.on_integers(|[m, n]| m * n),
            Plain::Div if self.operands::<2>()?[1] == Value::Number(0.0) => {
                Cause::DivisionByZero(None).raise()
            }
            Plain::Div => self.on_integers(|[m, n]| value::divide(m, n)),
            Plain::Mod => self.on_integers(|[m, n]| m % n),
            Plain::Inf => self.on_integers(|[m, n]| truth(m < n)),
            Plain::InfEq => self.on_integers(|[m, n]| truth(m <= n)),
            Plain::Sup => self.on_integers(|[m, n]| truth(m > n)),
            Plain::SupEq => self.on_integers(|[m, n]| truth(m >= n)),
            Plain::Not => self.on_integers(|[n]| truth(n == 0.0)),
            Plain::IToF => self.on_integers(|[n]| n + 0.0),
            Plain::And => self.on_numbers(|[m, n]| truth(is_true(m) && is_true(n))),
            Plain::Or => self.on_numbers(|[m, n]| truth(is_true(m) || is_true(n))),
            Plain::FAdd => self.on_numbers(|[m, n]| m + n),
            Plain::FSub => self.on_numbers(|[m, n]| m - n),
            Plain::FMul => self.on_numbers(|[m, n]| m * n),
            Plain::FDiv => self.on_numbers(|[m, n]| m / n),
            Plain::FInf => self.on_numbers(|[m, n]| truth(m < n)),
            Plain::FInfEq => self.on_numbers(|[m, n]| truth(m <= n)),
            Plain::FSup => self.on_numbers(|[m, n]| truth(m > n)),
            Plain::FSupEq => self.on_numbers(|[m, n]| truth(m >= n)),
            Plain::FSin => self.on_numbers(|[n]| libm::sin(n)),
            Plain::FCos => self.on_numbers(|[n]| libm::cos(n)),
            Plain::FToI => self.on_numbers(|[n]| value::to_integer(n)),
            Plain::Equal => {
                let [left, right] = self.operands()?;
                self.replace(2, Value::Number(truth(left == right)))
            }
            Plain::AToI
            | Plain::AToF
            | Plain::StrI
            | Plain::StrF
            | Plain::Concat
            | Plain::StrLen
            | Plain::CharAt
            | Plain::ChrCode => self.on_strings(loaded, plain),
            Plain::PushGp => self.replace(0, Value::Stack(0)),
            Plain::PushFp => self.replace(0, Value::Stack(stack_index(self.fp))),
            Plain::PushSp => self.replace(0, Value::Stack(stack_index(self.sp) - 1)),
            Plain::PAdd | Plain::LoadN => {
                let [base, index] = self.operands()?;
                let address = self.displace(base, self.count(index)?)?;
                let result = if plain == Plain::PAdd {
                    address
                } else {
                    self.fetch(address, 2)
                };
                self.replace(2, result)
            }
            Plain::StoreN => {
                let [base, index, stored] = self.operands().map_err(Cause::BadStoreN)?;
                if !base.is_address() {
                    return Cause::BadStoreN(self.wrong_kind(Expected::Address, base)).raise();
                }
                let address = self.displace(base, self.count(index)?)?;
                if stored.is_address() {
                    return Cause::StoreNOfAddress.raise();
                }
                self.deposit(address, stored, 3)
            }
            Plain::PopN => self.counted_from_stack(loaded, Counted::Pop),
            Plain::DupN => self.counted_from_stack(loaded, Counted::Dup),
            Plain::CopyN => self.counted_from_stack(loaded, Counted::Copy),
            Plain::AllocN => self.counted_from_stack(loaded, Counted::Alloc),
            Plain::Swap => self
                .require(2)
                .map(|()| self.cells.all.swap(self.sp - 2, self.sp - 1)),
            Plain::PopSt => self.remove_last_block(),
            Plain::Free => Cause::Free.raise(),
            Plain::Start => {
                self.fp = self.sp;
                Ok(())
            }
            Plain::Nop => Ok(()),
            Plain::WriteI | Plain::WriteF | Plain::WriteS | Plain::WriteChr | Plain::WriteLn => {
                self.write(plain)
            }
            Plain::Stop | Plain::Read | Plain::Call | Plain::Return => {
                unreachable!("`{plain}` is not straight-line code")
            }
        }
    }

    fn on_strings(&mut self, loaded: &Loaded, plain: Plain) -> Fallible<()> {
        let cut =
            |units: &mut dyn Iterator<Item = u16>| units.take(STRING_UNITS).collect::<Arc<[u16]>>();
        let (taken, result) = match plain {
            Plain::StrI | Plain::StrF => {
                let [number] = if plain == Plain::StrI {
                    self.integers()?
                } else {
                    self.numbers()?
                };
                (
                    1,
                    self.new_string(loaded, cut(&mut printed_form(number).encode_utf16()))?,
                )
            }
            Plain::Concat => {
                let [lower, top] = self.operands()?;
                let joined = cut(&mut self.units(top)?.iter().chain(self.units(lower)?).copied());
                (2, self.new_string(loaded, joined)?)
            }
            Plain::CharAt => {
                let [string, index] = self.operands()?;
                let units = self.units(string)?;
                let index = self.number(index)?;
                if !(0.0..units.len() as f64).contains(&index) {
                    let index = Shown::number(index);
                    let length = units.len();
                    return Cause::NoCharacter { length, index }.raise();
                }
                (2, Value::Number(units[index as usize].into()))
            }
            Plain::AToF => {
                let [string] = self.operands()?;
                let text = String::from_utf16_lossy(self.units(string)?);
                self.note_real(&text);
                (1, Value::Number(parse_float(&text)))
            }
            _ => {
                let [string] = self.operands()?;
                let units = self.units(string)?;
                let number = match plain {
                    Plain::StrLen => units.len() as f64,
                    Plain::ChrCode => match units.first() {
                        Some(&unit) => unit.into(),
                        None => return Cause::NoFirstCharacter(self.show(string)).raise(),
                    },
                    _ => parse_int(&String::from_utf16_lossy(units)),
                };
                if number.is_nan() {
                    return Cause::NoLeadingInteger(self.show(string)).raise();
                }
                (1, Value::Number(number))
            }
        };
        self.replace(taken, result)
    }

    fn write(&mut self, plain: Plain) -> Fallible<()> {
        match plain {
            Plain::WriteLn => {
                self.output.write(b"\n");
                return Ok(());
            }
            Plain::WriteS => {
                let [string] = self.operands()?;
                let Value::String(index) = string else {
                    return Err(self.wrong_kind(Expected::String, string));
                };
                for &unit in self.tagged.string(index) {
                    self.output.write_utf16(unit);
                }
            }
            Plain::WriteChr => self
                .output
                .write_utf16(self.integers::<1>()?[0].rem_euclid(65536.0) as u16),
            Plain::WriteI => self.output.write_real(self.integers::<1>()?[0]),
            _ => self.output.write_real(self.numbers::<1>()?[0]),
        }
        self.sp -= 1;
        Ok(())
    }

    fn read_string(&mut self, loaded: &Loaded) -> Result<(), Halt> {
        let line = self.read_line()?;
        Ok(self.push_line(loaded, &String::from_utf8_lossy(&line))?)
    }

    pub(super) fn push_line(&mut self, loaded: &Loaded, line: &str) -> Fallible<()> {
        let units = line.encode_utf16().take(STRING_UNITS).collect();
        let string = self.new_string(loaded, units)?;
        self.replace(0, string)
    }

    /// Without its end.
    pub(crate) fn read_line(&mut self) -> Result<Vec<u8>, Halt> {
        self.output.end_surrogate();
        let lines = self.input.lines().ok_or(Halt::NeedsInput)?;
        let Some(line) = lines.split_inclusive(|&byte| byte == b'\n').next() else {
            return Err(Cause::EndOfInput.into());
        };
        let content = line
            .strip_suffix(b"\r\n")
            .or_else(|| line.strip_suffix(b"\n"))
            .unwrap_or(line)
            .to_vec();
        self.input.consume(line.len());
        self.note_read();
        Ok(content)
    }

    fn counted_from_stack(&mut self, loaded: &Loaded, counted: Counted) -> Fallible<()> {
        let [count] = self.operands()?;
        self.counted(loaded, counted, self.count(count)?, 1)
    }

    /// `taken` is 1 when the count came from the stack, and is still on it.
    fn counted(
        &mut self,
        loaded: &Loaded,
        counted: Counted,
        operand: i64,
        taken: usize,
    ) -> Fallible<()> {
        let count = crate::number::clamped_count(operand);
        let top = self.sp - taken;
        let cell = |machine: &Self| match counted {
            Counted::PushL | Counted::StoreL => stack_index(machine.fp) + operand,
            _ => operand,
        };
        match counted {
            Counted::PushN => {
                self.cells.reach(top + count, &mut self.budget)?;
                self.cells.all[top..top + count].fill(0);
                self.sp += count;
            }
            Counted::PushG | Counted::PushL => {
                let cell = cell(self);
                let length = stack_index(self.sp);
                if cell > length {
                    return Cause::NoCell { cell, length }.raise();
                }
                self.replace(0, self.stack_cell(cell, self.sp))?;
            }
            Counted::StoreG | Counted::StoreL => {
                let [stored] = self.operands()?;
                self.deposit(Value::Stack(cell(self)), stored, 1)?;
            }
            Counted::Load => {
                let [base] = self.operands()?;
                let address = self.displace(base, operand)?;
                let loaded = self.fetch(address, 1);
                self.replace(1, loaded)?;
            }
            Counted::Store => {
                let [base, stored] = self.operands()?;
                let address = self.displace(base, operand)?;
                self.deposit(address, stored, 2)?;
            }
            Counted::Pop => {
                self.require(count + taken)?;
                self.sp = top - count;
            }
            Counted::Dup | Counted::Copy => {
                self.require(count + taken)?;
                self.cells.reach(top + count, &mut self.budget)?;
                if counted == Counted::Dup {
                    let copied = self.cells.all[top - 1];
                    self.cells.all[top..top + count].fill(copied);
                } else {
                    self.cells.all.copy_within(top - count..top, top);
                }
                self.sp = top + count;
            }
            Counted::Alloc => {
                let block = self.new_block(loaded, operand)?;
                self.replace(taken, block)?;
            }
            Counted::PushSt => {
                let blocks = self.tagged.block_count();
                if operand >= blocks as i64 {
                    return Cause::NoNumberedBlock {
                        number: operand,
                        count: blocks,
                    }
                    .raise();
                }
                // No block ever has the last number, so it stands for the negative ones.
                let number = usize::try_from(operand).unwrap_or(value::MOST_BLOCKS - 1);
                self.replace(0, Value::Block { number, offset: 0 })?;
            }
        }
        Ok(())
    }

    /// The address `by` cells on from `base`, which in a block must be one of its cells.
    pub(crate) fn displace(&mut self, base: Value, by: i64) -> Fallible<Value> {
        match base {
            Value::Stack(index) if (index + by).abs() < STACK_REACH => Ok(Value::Stack(index + by)),
            Value::Stack(_) => Cause::AddressBeyondMemory.raise(),
            Value::Block { number, offset } => {
                let Some(block) = self.tagged.block(number) else {
                    return Cause::BlockIsGone.raise();
                };
                let size = block.len();
                let offset = offset as i64 + by;
                if !(0..size as i64).contains(&offset) {
                    return Cause::OutsideBlock { size, offset }.raise();
                }
                Ok(Value::Block {
                    number,
                    offset: offset as usize,
                })
            }
            _ => Err(self.wrong_kind(Expected::Address, base)),
        }
    }

    /// What an address from `displace` holds once `taken` operands are gone.
    fn fetch(&mut self, address: Value, taken: usize) -> Value {
        match address {
            Value::Stack(index) => self.stack_cell(index, self.sp - taken),
            Value::Block { number, offset } => Value::from_bits(
                self.tagged
                    .block(number)
                    .map_or(UNDEFINED, |block| block[offset]),
            ),
            _ => Value::Undefined,
        }
    }

    fn stack_cell(&self, index: i64, sp: usize) -> Value {
        Value::from_bits(match usize::try_from(index + ORIGIN as i64) {
            Ok(cell) if cell < sp => self.cells.all[cell],
            Ok(_) => UNDEFINED,
            Err(_) => self
                .tagged
                .far_cells
                .get(&index)
                .copied()
                .unwrap_or(UNDEFINED),
        })
    }

    /// Pops `taken` operands and then writes, which past the top grows the stack.
    pub(crate) fn deposit(&mut self, address: Value, stored: Value, taken: usize) -> Fallible<()> {
        let mut sp = self.sp - taken;
        match address {
            Value::Stack(index) if index < -(ORIGIN as i64) => {
                self.set_far_cell(index, stored.bits())?
            }
            Value::Stack(index) => {
                let cell = crate::number::clamped_count(index + ORIGIN as i64);
                if cell >= sp {
                    self.cells.reach(cell + 1, &mut self.budget)?;
                    self.cells.all[sp..cell].fill(UNDEFINED);
                    sp = cell + 1;
                }
                self.cells.all[cell] = stored.bits();
            }
            Value::Block { number, offset } => {
                if let Some(block) = self.tagged.block(number) {
                    block[offset] = stored.bits();
                }
            }
            _ => {}
        }
        self.sp = sp;
        Ok(())
    }

    pub(crate) fn ewvm_integer_at(&self, cell: usize) -> Option<i64> {
        self.count(self.stack_cell(cell as i64, self.sp)).ok()
    }
}

fn stack_index(cell: usize) -> i64 {
    cell as i64 - ORIGIN as i64
}
