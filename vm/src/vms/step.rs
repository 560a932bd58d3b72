//! The instructions that differ from EWVM's.

use crate::ewvm::value::Value;
use crate::ewvm::{Counted, Instruction, Loaded, ORIGIN, Plain};
use crate::fault::{Cause, Expected, Fallible, Floor};
use crate::listing::LabelId;
use crate::machine::{Halt, Machine};
use crate::number::{leading_digits, parse_float, split_sign};

/// As C's `atoi` gives it, wrapping.
pub(super) fn leading_integer(text: &str) -> i32 {
    let (is_negative, rest) = split_sign(text.trim_start());
    let value = leading_digits(rest, 10).bytes().fold(0i32, |value, digit| {
        value.wrapping_mul(10).wrapping_add((digit - b'0').into())
    });
    if is_negative {
        value.wrapping_neg()
    } else {
        value
    }
}

fn integer(value: impl Into<i32>) -> Value {
    Value::Number(value.into().into())
}

/// As C's `%f` gives it.
fn fixed(real: f32) -> String {
    format!("{real:.6}").to_ascii_lowercase()
}

impl Machine<'_> {
    pub(crate) fn execute_vms(&mut self, loaded: &Loaded) -> Result<(), Halt> {
        let require_label = |label: LabelId| match &loaded.program.labels[label] {
            label if label.position > loaded.program.code.len() => {
                Cause::UndefinedLabel(label.name.to_string()).raise()
            }
            _ => Ok(false),
        };
        let instruction = loaded.program.code[self.pc];
        let is_done = match instruction {
            Instruction::Jump(label) | Instruction::PushA(label) => require_label(label)?,
            Instruction::Jz(label) if self.integers()? == [0.0] => require_label(label)?,
            Instruction::Plain(Plain::Return) if !self.frames.is_empty() => {
                self.sp = self.fp;
                false
            }
            Instruction::Plain(Plain::Read) => {
                let line = self.read_line()?.into_iter().map(u16::from).collect();
                let string = self.new_string(loaded, line)?;
                self.replace(0, string)?;
                true
            }
            _ => self.execute_own(loaded, instruction)?,
        };
        self.pc += usize::from(is_done);
        if is_done {
            Ok(())
        } else {
            self.execute_ewvm(loaded)
        }
    }

    /// Whether it has carried out the instruction, which is otherwise as on EWVM.
    fn execute_own(&mut self, loaded: &Loaded, instruction: Instruction) -> Fallible<bool> {
        match instruction {
            Instruction::PushF(real) => self.replace(0, Value::Single(real as f32))?,
            Instruction::Tangent => {
                self.on_singles(|[real]| Value::Single(libm::tan(real.into()) as f32))?
            }
            Instruction::Check(..) => {}
            Instruction::Err(text) => self.output.write(loaded.program.texts[text].as_bytes()),
            Instruction::Counted(counted, operand) => {
                return self.counted_classically(loaded, counted, operand, 0);
            }
            Instruction::Plain(plain @ (Plain::DupN | Plain::AllocN | Plain::LoadN)) => {
                let counted = match plain {
                    Plain::DupN => Counted::Dup,
                    Plain::AllocN => Counted::Alloc,
                    _ => Counted::Load,
                };
                return self.counted_classically(
                    loaded,
                    counted,
                    self.integers::<1>()?[0] as i64,
                    1,
                );
            }
            Instruction::Plain(plain) => return self.plain_classically(loaded, plain),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `taken` is 1 when the operand came from the stack, and is still on it.
    fn counted_classically(
        &mut self,
        loaded: &Loaded,
        counted: Counted,
        operand: i64,
        taken: usize,
    ) -> Fallible<bool> {
        let top = self.sp - taken;
        let frame = (self.fp - ORIGIN) as i64;
        match counted {
            Counted::PushG | Counted::StoreG => self
                .require_cell(operand, usize::from(counted == Counted::StoreG))
                .map(|()| false),
            Counted::PushL | Counted::StoreL => self
                .require_cell(frame + operand, usize::from(counted == Counted::StoreL))
                .map(|()| false),
            Counted::Load => {
                match if taken == 0 {
                    self.operands::<1>()?[0]
                } else {
                    self.operands::<2>()?[0]
                } {
                    Value::Stack(base) => {
                        self.require_cell(base + operand, 1 + taken).map(|()| false)
                    }
                    _ => Ok(false),
                }
            }
            Counted::Store => self
                .operands()
                .and_then(|[base, stored]| self.store_classically(base, operand, stored, 2)),
            Counted::Dup => {
                let count = crate::number::clamped_count(operand);
                if count > top - ORIGIN {
                    return Cause::TooFewValues {
                        needed: count,
                        available: top - ORIGIN,
                        floor: Floor::Bottom,
                    }
                    .raise();
                }
                self.cells.reach(top + count, &mut self.budget)?;
                self.cells.all.copy_within(top - count..top, top);
                self.sp = top + count;
                Ok(true)
            }
            Counted::Alloc => {
                let block = self.new_block(loaded, operand)?;
                if let Value::Block { number, .. } = block
                    && let Some(cells) = self.tagged.block(number)
                {
                    cells.fill(0);
                }
                self.replace(taken, block).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// The stack does not grow, and has no cell above its top once `taken` operands are gone.
    fn require_cell(&self, cell: i64, taken: usize) -> Fallible<()> {
        self.require(taken)?;
        match (self.sp - ORIGIN - taken) as i64 {
            length if (0..length).contains(&cell) => Ok(()),
            length => Cause::NoCell { cell, length }.raise(),
        }
    }

    /// A store outside the stack does nothing.
    fn store_classically(
        &mut self,
        base: Value,
        offset: i64,
        stored: Value,
        taken: usize,
    ) -> Fallible<bool> {
        match self.displace(base, offset)? {
            Value::Stack(cell) if self.require_cell(cell, taken).is_err() => self.sp -= taken,
            address => self.deposit(address, stored, taken)?,
        }
        Ok(true)
    }

    fn plain_classically(&mut self, loaded: &Loaded, plain: Plain) -> Fallible<bool> {
        match plain {
            Plain::Add => self.on_words(|[m, n]| integer(m.wrapping_add(n))),
            Plain::Sub => self.on_words(|[m, n]| integer(m.wrapping_sub(n))),
            Plain::Mul => self.on_words(|[m, n]| integer(m.wrapping_mul(n))),
            Plain::Div | Plain::Mod => match self.words()? {
                [_, 0] => Cause::DivisionByZero(None).raise(),
                [i32::MIN, -1] => Cause::QuotientTooLarge.raise(),
                [m, n] => self.replace(2, integer(if plain == Plain::Div { m / n } else { m % n })),
            },
            Plain::Inf => self.on_words(|[m, n]| integer(m < n)),
            Plain::InfEq => self.on_words(|[m, n]| integer(m <= n)),
            Plain::Sup => self.on_words(|[m, n]| integer(m > n)),
            Plain::SupEq => self.on_words(|[m, n]| integer(m >= n)),
            Plain::Not => self.require(1).and_then(|()| {
                self.replace(1, integer(self.words().is_ok_and(|[word]| word == 0)))
            }),
            Plain::FAdd => self.on_singles(|[x, y]| Value::Single(x + y)),
            Plain::FSub => self.on_singles(|[x, y]| Value::Single(x - y)),
            Plain::FMul => self.on_singles(|[x, y]| Value::Single(x * y)),
            Plain::FDiv => self.on_singles(|[x, y]| Value::Single(x / y)),
            Plain::FInf => self.on_singles(|[x, y]| integer(x < y)),
            Plain::FInfEq => self.on_singles(|[x, y]| integer(x <= y)),
            Plain::FSup => self.on_singles(|[x, y]| integer(x > y)),
            Plain::FSupEq => self.on_singles(|[x, y]| integer(x >= y)),
            Plain::FSin => self.on_singles(|[x]| Value::Single(libm::sin(x.into()) as f32)),
            Plain::FCos => self.on_singles(|[x]| Value::Single(libm::cos(x.into()) as f32)),
            Plain::IToF => self
                .integers()
                .and_then(|[n]| self.replace(1, Value::Single(n as f32))),
            Plain::FToI => match self.operands()? {
                [Value::Single(real)] => self.replace(
                    1,
                    integer(if real.abs() < 2_147_483_648.0 {
                        real as i32
                    } else {
                        i32::MIN
                    }),
                ),
                _ => self.integers::<1>().map(drop),
            },
            Plain::PushSp => self.replace(0, Value::Stack((self.sp - ORIGIN) as i64)),
            Plain::StoreN => {
                let [base, index, stored] = self.operands()?;
                return self.store_classically(base, self.count(index)?, stored, 3);
            }
            Plain::Free => match self.operands()? {
                [Value::Block { number, .. }] => self.release_block(number).map(|()| self.sp -= 1),
                [other] => self.units(other).map(drop).map(|()| self.sp -= 1),
            },
            Plain::AToI
            | Plain::AToF
            | Plain::StrF
            | Plain::Concat
            | Plain::WriteI
            | Plain::WriteF
            | Plain::WriteS => self.on_byte_strings(loaded, plain),
            _ => return Ok(false),
        }
        .map(|()| true)
    }

    fn on_byte_strings(&mut self, loaded: &Loaded, plain: Plain) -> Fallible<()> {
        let bytes = |machine: &Self| {
            Ok(machine
                .units(machine.operands::<1>()?[0])?
                .iter()
                .map(|&unit| unit as u8)
                .collect::<Vec<_>>())
        };
        let written: Fallible<Vec<u8>> = match plain {
            Plain::WriteI => self.words().map(|[word]| word.to_string().into()),
            Plain::WriteF => self
                .words()
                .map(|[word]| fixed(f32::from_bits(word as u32)).into()),
            Plain::WriteS => bytes(self),
            Plain::AToI => {
                return self.replace(
                    1,
                    integer(leading_integer(&String::from_utf8_lossy(&bytes(self)?))),
                );
            }
            Plain::AToF => {
                let text = String::from_utf8_lossy(&bytes(self)?).into_owned();
                self.note_real(&text);
                let real = parse_float(&text);
                return self.replace(
                    1,
                    Value::Single(if real.is_nan() { 0.0 } else { real as f32 }),
                );
            }
            Plain::StrF => {
                let [operand] = self.operands()?;
                let Value::Single(real) = operand else {
                    return Err(self.wrong_kind(Expected::Real, operand));
                };
                let string = self.new_string(
                    loaded,
                    fixed(real).bytes().take(14).map(u16::from).collect(),
                )?;
                return self.replace(1, string);
            }
            _ => {
                let [lower, top] = self.operands()?;
                let string = self.new_string(
                    loaded,
                    [self.units(top)?, self.units(lower)?].concat().into(),
                )?;
                return self.replace(2, string);
            }
        };
        self.output.write(&written?);
        self.sp -= 1;
        Ok(())
    }

    /// The 32 bits of each operand, whatever its type.
    fn words<const N: usize>(&self) -> Fallible<[i32; N]> {
        let mut words = [0; N];
        for (word, operand) in words.iter_mut().zip(self.operands::<N>()?) {
            *word = match operand {
                Value::Number(number) => number as i32,
                Value::Single(real) => real.to_bits() as i32,
                Value::Stack(cell) => cell as i32,
                _ => return Err(self.wrong_kind(Expected::Number, operand)),
            };
        }
        Ok(words)
    }

    fn on_words<const N: usize>(&mut self, operation: impl Fn([i32; N]) -> Value) -> Fallible<()> {
        self.replace(N, operation(self.words()?))
    }

    fn on_singles<const N: usize>(
        &mut self,
        operation: impl Fn([f32; N]) -> Value,
    ) -> Fallible<()> {
        self.on_words(|words| operation(words.map(|word| f32::from_bits(word as u32))))
    }
}
