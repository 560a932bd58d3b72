//! What each instruction of the dialect does. One that fails leaves the stack as it was.
//!
//! A frame is the routine's parameters, its locals and then its stack. The stack owns its strings and
//! dynamic arrays, as variables do.

use cranelift_entity::EntityRef;

use super::slice::{self, Slice};
use super::strings::Strings;
use super::text::{character, place};
use super::{Instruction, Plain, RoutineId, Type, TypeId, Variable, Verified};
use crate::fault::{Cause, Container, Fallible, Real, Shown};
use crate::machine::{Halt, Machine};

impl Machine<'_> {
    pub(crate) fn start_typed(&mut self, program: &Verified) -> Fallible<()> {
        let entry = RoutineId::new(0);
        self.typed.strings =
            Strings::new(program.program.listing.texts.values().map(String::as_str));
        self.typed.free_objects = program.program.types.ids().map(|_| 0).collect();
        self.cells.reach(
            program
                .entry_fp()
                .saturating_add(program.frame_sizes[entry]),
            &mut self.budget,
        )?;
        self.fp = program.entry_fp();
        self.sp = self.fp + program.layouts.frames[entry].whole.size;
        Ok(())
    }

    pub(crate) fn execute_typed(&mut self, program: &Verified) -> Result<(), Halt> {
        let listing = &program.program.listing;
        let types = &program.program.types;
        let mut next = self.pc + 1;
        match listing.code[self.pc] {
            Instruction::Plain(Plain::Stop) => return Err(Halt::Stop),
            Instruction::Plain(Plain::Return) => next = self.leave_routine(program)?,
            Instruction::Plain(Plain::Call) => match self.top() {
                [0] => {
                    return Err(Cause::NilRoutine.into());
                }
                [routine] => {
                    next = self.enter_routine(program, RoutineId::new(routine as usize), 1)?
                }
            },
            Instruction::Plain(plain) if plain.reads() => {
                if let Some(value) = self.read(plain)? {
                    self.push(value);
                }
            }
            Instruction::Plain(plain) => match plain.signature() {
                Some(signature) => self.monomorphic(plain, signature)?,
                None => self.polymorphic(program, plain)?,
            },
            Instruction::PushI(value) => self.push(value as u64),
            Instruction::PushF(value) => self.push(value.to_bits()),
            Instruction::PushS(text) => {
                self.push_copy(program, TypeId::STR, text.index() as u64 + 1)
            }
            Instruction::PushNil(_) => self.push(0),
            Instruction::PushA(routine) => self.push(routine.index() as u64),
            Instruction::Push(variable) => {
                let (ty, cell) = self.variable(program, variable);
                if types.is_address(ty) && self.cells.all[cell] == 0 {
                    return Err(Cause::UnsetAddress.into());
                }
                self.push_copy(program, ty, self.cells.all[cell]);
            }
            Instruction::Store(variable) => {
                let (ty, cell) = self.variable(program, variable);
                self.store(program, ty, cell);
            }
            Instruction::Address(variable) => self.push(self.variable(program, variable).1 as u64),
            Instruction::Check(low, high) => {
                let value = self.top::<1>()[0] as i64;
                if !(low..=high).contains(&value) {
                    let [value, low, high] = [value, low, high].map(Shown::Int);
                    return Err(Cause::OutOfRange { value, low, high }.into());
                }
            }
            Instruction::Index(first) => {
                let [array, index] = self.top();
                let Type::Array(length, element) = types[self.target(program, 1)] else {
                    unreachable!("verified")
                };
                let offset = place(index as i64, first, length, Container::Array)?
                    * program.layouts.types[element].size;
                self.pop_and_push(2, array + offset as u64);
            }
            Instruction::Subslice(first) => {
                let [whole, low, high] = self.top();
                let whole = Slice::from_bits(whole);
                let mut part = Slice { length: 0, ..whole };
                if low as i64 <= high as i64 {
                    let skipped = place(low as i64, first, whole.length, Container::Array)?;
                    let last = place(high as i64, first, whole.length, Container::Array)?;
                    let size = program.layouts.types[self.target(program, 2)].size;
                    part.start += (skipped * size) as u64;
                    part.length = (last - skipped + 1) as u64;
                }
                self.pop_and_push(3, part.bits());
            }
            Instruction::Field(field) => {
                let Type::Record(record) = types[self.target(program, 0)] else {
                    unreachable!("verified")
                };
                self.cells.all[self.sp - 1] +=
                    program.layouts.records[record].offsets[field as usize] as u64;
            }
            Instruction::CharAt(first) => {
                let [string, index] = self.top();
                let character =
                    self.typed.strings.get(string)[self.place_in_string(string, index, first)?];
                self.typed.strings.release(string, &mut self.budget);
                self.pop_and_push(2, character.into());
            }
            Instruction::SetChar(first) => {
                let [variable, index, code] = self.top();
                let place =
                    self.place_in_string(self.cells.all[variable as usize], index, first)?;
                self.typed
                    .strings
                    .edit(&mut self.cells.all[variable as usize], 0, &mut self.budget)?
                    .set(place, character(code)?);
                self.sp -= 3;
            }
            Instruction::New(ty) => self
                .new_object(program, ty)
                .map(|pointer| self.push(pointer))?,
            Instruction::Jump(label) => next = listing.position(label),
            Instruction::Jz(label) => {
                if self.pop() == 0 {
                    next = listing.position(label);
                }
            }
            Instruction::Switch(switch) => {
                let switch = &program.program.switches[switch];
                let case = (self.pop() as i64)
                    .checked_sub(switch.first)
                    .and_then(|case| usize::try_from(case).ok());
                next = listing.position(
                    *case
                        .and_then(|case| switch.cases.get(case))
                        .unwrap_or(&switch.otherwise),
                );
            }
            Instruction::Invoke(callee) | Instruction::Catch(callee, _) => {
                next = self.enter_routine(program, callee, 0)?
            }
            Instruction::Err(text) => {
                return Err(Cause::Raised(listing.texts[text].to_owned()).into());
            }
        }
        self.pc = next;
        Ok(())
    }

    fn monomorphic(&mut self, plain: Plain, (taken, left): (&str, &str)) -> Fallible<()> {
        use Plain::*;
        let first = self.sp - taken.len();
        let operands = std::array::from_fn(|index| {
            if index < taken.len() {
                self.cells.all[first + index]
            } else {
                0
            }
        });
        let result = match plain {
            StrLen | Join | SubStr | Compare | StrChr | StrI | StrF | StrFixed | StrExp | ScanI
            | ScanF | Encode | Decode | WriteI | WriteF | WriteS | WriteChr | WriteLn
            | WritePad | WriteB | StdOut | StdErr | Flush => self.on_text(plain, operands)?,
            Reserve | LoadB | StoreB | LoadW | StoreW | LoadF | StoreF | FillB | MoveB => {
                self.on_bytes(plain, operands.map(|bits| bits as i64))?
            }
            Throw => return Cause::Thrown(operands[0] as i64).raise(),
            Rethrow => return Cause::Rethrown.raise(),
            Caught => self.caught.number_at(self.frames.len()),
            ArgCount => self.limits.arguments.len().saturating_sub(1) as u64,
            Argument => {
                let position = usize::try_from(operands[0]).ok();
                let text = position.and_then(|position| self.limits.arguments.get(position));
                self.typed
                    .strings
                    .make(text.map_or("", String::as_str), &mut self.budget)?
            }
            Clock | FileOpen | FileClose | FileDelete | FileRename | FileSize | FileResize
            | FileRead | FileWrite => {
                let answer = self.on_host(plain, operands)?;
                let strings = taken
                    .bytes()
                    .zip(operands)
                    .filter(|&(letter, _)| letter == b's');
                for (_, string) in strings {
                    self.typed.strings.release(string, &mut self.budget);
                }
                answer
            }
            _ if taken.starts_with('x') => on_reals(
                plain,
                f64::from_bits(operands[0]),
                f64::from_bits(operands[1]),
            )?,
            _ => on_integers(plain, operands[0] as i64, operands[1] as i64)? as u64,
        };
        self.sp = first;
        if !left.is_empty() {
            self.push(result);
        }
        Ok(())
    }

    fn on_bytes(&mut self, plain: Plain, [address, second, third]: [i64; 3]) -> Fallible<u64> {
        let bytes = &mut self.typed.bytes;
        let width = if matches!(plain, Plain::LoadB | Plain::StoreB) {
            1
        } else {
            8
        };
        let mut loaded = [0; 8];
        match plain {
            Plain::Reserve => bytes.reserve(address, &mut self.budget)?,
            Plain::LoadB | Plain::LoadW | Plain::LoadF => {
                loaded[..width].copy_from_slice(&bytes.0[bytes.range(address, width as i64)?])
            }
            Plain::StoreB | Plain::StoreW | Plain::StoreF => {
                let range = bytes.range(address, width as i64)?;
                bytes.0[range].copy_from_slice(&second.to_le_bytes()[..width]);
            }
            Plain::FillB => bytes
                .range(address, second)
                .map(|range| bytes.0[range].fill(third as u8))?,
            _ => {
                let to = bytes.range(address, third)?;
                let from = bytes.range(second, third)?;
                bytes.0.copy_within(from, to.start);
            }
        }
        Ok(u64::from_le_bytes(loaded))
    }

    fn polymorphic(&mut self, program: &Verified, plain: Plain) -> Fallible<()> {
        let top_type = program.operand_at(self.pc, 0);
        let [top] = self.top();
        match plain {
            Plain::Dup => self.push_copy(program, top_type, top),
            Plain::Drop => self.drop_top(program, top_type),
            Plain::Swap => self.cells.all.swap(self.sp - 2, self.sp - 1),
            Plain::Equal => {
                let [left, right] = self.top();
                let equal = if top_type == TypeId::REAL {
                    f64::from_bits(left) == f64::from_bits(right)
                } else {
                    left == right
                };
                for _ in 0..2 {
                    self.drop_top(program, top_type);
                }
                self.push(equal.into());
            }
            Plain::Append => {
                let [variable, suffix] = self.top();
                self.on_text(plain, [variable, suffix, 0])?;
                self.sp -= 2;
            }
            Plain::Cut => {
                self.on_text(plain, self.top())?;
                self.sp -= 3;
            }
            Plain::AppendChr => {
                let variable = self.top::<2>()[0] as usize;
                let text =
                    self.typed
                        .strings
                        .edit(&mut self.cells.all[variable], 1, &mut self.budget)?;
                text.push(character(top)?);
                self.sp -= 2;
            }
            Plain::Load => {
                self.sp -= 1;
                self.push_copy(
                    program,
                    self.target(program, 0),
                    self.cells.all[top as usize],
                );
            }
            Plain::Store => {
                self.store(program, top_type, self.top::<2>()[0] as usize);
                self.sp -= 1;
            }
            Plain::Move => {
                let from = self.pop();
                let to = self.pop();
                self.copy(
                    program,
                    self.target(program, 0),
                    to as usize,
                    from as usize,
                    1,
                );
            }
            Plain::Clear => {
                self.clear(program, self.target(program, 0), top as usize, 1);
                self.sp -= 1;
            }
            Plain::Fill => {
                let value = self.pop();
                let array = self.pop() as usize;
                let size = program.layouts.types[self.target(program, 1)].size;
                self.cells.all[array..array + size].fill(value);
            }
            Plain::Deref => self.pop_and_push(1, self.object(top)? as u64),
            Plain::Point => self.pop_and_push(1, self.point(program, top as usize)?),
            Plain::Coincide => {
                let other = self.cells.all[self.sp - 2];
                self.pop_and_push(2, u64::from(other as u32 == top as u32));
            }
            Plain::Dispose => {
                self.dispose(program, self.target(program, 0), top)?;
                self.sp -= 1;
            }
            Plain::Slice => {
                let (start, length) = match program.program.types[self.target(program, 0)] {
                    Type::Array(length, _) => (top, length),
                    _ => {
                        let array = self.cells.all[top as usize];
                        (array, self.array_length(array) as u64)
                    }
                };
                if length > slice::LONGEST {
                    return Cause::SliceTooLong(length).raise();
                }
                self.pop_and_push(1, Slice { start, length }.bits());
            }
            Plain::Length if program.slice_at(self.pc, 0).is_some() => {
                self.pop_and_push(1, Slice::from_bits(top).length);
            }
            Plain::Element if let Some(element) = program.slice_at(self.pc, 1) => {
                let slice = Slice::from_bits(self.top::<2>()[0]);
                let position = place(top as i64, 0, slice.length, Container::Array)?;
                let offset = position * program.layouts.types[element].size;
                self.pop_and_push(2, slice.start + offset as u64);
            }
            Plain::Length => {
                let length = self.array_length(top);
                self.drop_top(program, top_type);
                self.push(length as u64);
            }
            Plain::Element => {
                let array = self.cells.all[self.top::<2>()[0] as usize];
                let size = program.layouts.types
                    [program.program.types.inner(self.target(program, 1))]
                .size;
                let offset = place(
                    top as i64,
                    0,
                    self.array_length(array) as u64,
                    Container::Array,
                )? * size;
                self.pop_and_push(2, array + offset as u64);
            }
            Plain::Resize => {
                self.resize(
                    program,
                    self.target(program, 1),
                    self.top::<2>()[0] as usize,
                    top as i64,
                )?;
                self.sp -= 2;
            }
            _ => unreachable!("`{plain}` has a signature or changes the frame"),
        }
        Ok(())
    }

    /// `above` values lie on top of the arguments. Gives the callee's first instruction.
    fn enter_routine(
        &mut self,
        program: &Verified,
        callee: RoutineId,
        above: usize,
    ) -> Fallible<usize> {
        let routine = &program.program.routines[callee];
        let fp = self.sp - above - routine.parameters;
        self.cells.reach(
            fp.saturating_add(program.frame_sizes[callee]),
            &mut self.budget,
        )?;
        self.open_call()?;
        self.fp = fp;
        self.sp = fp + program.layouts.frames[callee].whole.size;
        self.cells.all[fp + routine.parameters..self.sp].fill(0);
        Ok(routine.start)
    }

    fn leave_routine(&mut self, program: &Verified) -> Result<usize, Halt> {
        let frame = self.frames.pop().ok_or(Halt::Stop)?;
        let results = program.depth_at(self.pc);
        self.release_variables(program, program.routine_at(self.pc));
        self.cells
            .all
            .copy_within(self.sp - results..self.sp, self.fp);
        self.sp = self.fp + results;
        self.fp = frame.fp as usize;
        Ok(frame.caller as usize + 1)
    }

    pub(crate) fn release_variables(&mut self, program: &Verified, routine: RoutineId) {
        let frame = &program.layouts.frames[routine];
        if frame.whole.managed {
            for (variable, offset) in program.program.routines[routine]
                .variables
                .iter()
                .zip(&frame.offsets)
            {
                self.release_within(program, variable.ty, self.fp + offset, 1);
            }
        }
    }

    /// Goes to the handler of the nearest open `catch`, if there is one.
    pub(crate) fn unwind(&mut self, program: &Verified, code: i64) -> bool {
        let listing = &program.program.listing;
        let catching =
            self.frames
                .iter()
                .enumerate()
                .rev()
                .find_map(|(index, frame)| match listing.code[frame.caller as usize] {
                    Instruction::Catch(_, handler) => Some((index, handler)),
                    _ => None,
                });
        let Some((index, handler)) = catching else {
            return false;
        };
        for frame in self.frames.split_off(index).into_iter().rev() {
            let routine = program.routine_at(self.pc);
            // A caller's arguments have become its callee's parameters, and are gone with them.
            let own = self.sp - self.fp - program.layouts.frames[routine].whole.size;
            for ty in program
                .stack_at(self.pc)
                .skip(program.depth_at(self.pc) - own)
            {
                self.drop_top(program, ty);
            }
            self.release_variables(program, routine);
            self.sp = self.fp;
            self.fp = frame.fp as usize;
            self.pc = frame.caller as usize;
        }
        self.push(code as u64);
        self.pc = listing.position(handler);
        true
    }

    pub(crate) fn show_typed_stack(&self, program: &Verified, most: usize) -> (Vec<Shown>, usize) {
        let cells = self.cells.all[..self.sp].iter().rev();
        let shown =
            program
                .stack_at(self.pc)
                .zip(cells)
                .take(most)
                .map(|(ty, &bits)| match program.program.types[ty] {
                    Type::Int => Shown::Int(bits as i64),
                    Type::Real => Shown::Real(Real::Double(f64::from_bits(bits))),
                    Type::Str => Shown::text(self.typed.strings.get(bits).iter().copied()),
                    _ if bits == 0 && !program.program.types.is_borrowed(ty) => {
                        Shown::Described("nil".to_owned())
                    }
                    _ => Shown::Described(program.program.types.show(ty)),
                });
        let mut shown: Vec<_> = shown.collect();
        shown.reverse();
        let hidden = program.depth_at(self.pc) - shown.len();
        (shown, hidden)
    }

    fn variable(&self, program: &Verified, variable: Variable) -> (TypeId, usize) {
        let (declaration, cell) = program.locate(self.pc, variable);
        (
            declaration.ty,
            if matches!(variable, Variable::Local(_)) {
                self.fp + cell
            } else {
                cell
            },
        )
    }

    /// What the address or pointer `below` places under the top leads to.
    fn target(&self, program: &Verified, below: usize) -> TypeId {
        program
            .program
            .types
            .inner(program.operand_at(self.pc, below))
    }

    fn store(&mut self, program: &Verified, ty: TypeId, cell: usize) {
        self.cells.all.swap(cell, self.sp - 1);
        self.drop_top(program, ty);
    }

    fn top<const N: usize>(&self) -> [u64; N] {
        std::array::from_fn(|index| self.cells.all[self.sp - N + index])
    }

    fn push(&mut self, value: u64) {
        self.cells.all[self.sp] = value;
        self.sp += 1;
    }

    fn push_copy(&mut self, program: &Verified, ty: TypeId, value: u64) {
        self.retain(program, ty, value);
        self.push(value);
    }

    fn pop(&mut self) -> u64 {
        self.sp -= 1;
        self.cells.all[self.sp]
    }

    fn drop_top(&mut self, program: &Verified, ty: TypeId) {
        let value = self.pop();
        self.release(program, ty, value);
    }

    fn pop_and_push(&mut self, taken: usize, result: u64) {
        self.sp -= taken;
        self.push(result);
    }
}

fn on_integers(plain: Plain, left: i64, right: i64) -> Fallible<i64> {
    let (result, sign) = match plain {
        Plain::Div | Plain::Mod | Plain::FloorDiv | Plain::FloorMod if right == 0 => {
            return Cause::DivisionByZero(Some(Shown::Int(left))).raise();
        }
        Plain::Add => (left.checked_add(right), '+'),
        Plain::Sub => (left.checked_sub(right), '-'),
        Plain::Mul => (left.checked_mul(right), '*'),
        Plain::Div => (left.checked_div(right), '/'),
        Plain::FloorDiv => (floor_divide(left, right), '/'),
        _ => {
            return Ok(match plain {
                Plain::Mod => left.wrapping_rem(right),
                Plain::FloorMod => floor_modulo(left, right).unwrap_or(0),
                Plain::WAdd => left.wrapping_add(right),
                Plain::WSub => left.wrapping_sub(right),
                Plain::WMul => left.wrapping_mul(right),
                Plain::BitAnd => left & right,
                Plain::BitOr => left | right,
                Plain::BitXor => left ^ right,
                Plain::Shl => left.wrapping_shl(right as u32),
                Plain::Shr => (left as u64).wrapping_shr(right as u32) as i64,
                Plain::Sar => left.wrapping_shr(right as u32),
                Plain::Inf => (left < right).into(),
                Plain::InfEq => (left <= right).into(),
                Plain::Sup => (left > right).into(),
                Plain::SupEq => (left >= right).into(),
                Plain::Below => ((left as u64) < right as u64).into(),
                Plain::Not => (left == 0).into(),
                Plain::And => (left != 0 && right != 0).into(),
                Plain::Or => (left != 0 || right != 0).into(),
                Plain::IToF => (left as f64).to_bits() as i64,
                _ => unreachable!("`{plain}` does not work on integers"),
            });
        }
    };
    match result {
        Some(result) => Ok(result),
        None => Cause::Overflow { left, sign, right }.raise(),
    }
}

#[inline]
pub(crate) fn floor_divide(left: i64, right: i64) -> Option<i64> {
    let remainder = left.checked_rem(right)?;
    Some(left / right - i64::from(remainder != 0 && (remainder ^ right) < 0))
}

#[inline]
pub(crate) fn floor_modulo(left: i64, right: i64) -> Option<i64> {
    let remainder = left.checked_rem(right)?;
    Some(if remainder != 0 && (remainder ^ right) < 0 {
        remainder + right
    } else {
        remainder
    })
}

fn on_reals(plain: Plain, x: f64, y: f64) -> Fallible<u64> {
    let real = match plain {
        Plain::FInf => return Ok((x < y).into()),
        Plain::FInfEq => return Ok((x <= y).into()),
        Plain::FSup => return Ok((x > y).into()),
        Plain::FSupEq => return Ok((x >= y).into()),
        Plain::Trunc | Plain::Round => {
            let whole = if plain == Plain::Trunc {
                x.trunc()
            } else {
                x.round_ties_even()
            };
            if !(i64::MIN as f64..i64::MAX as f64).contains(&whole) {
                return Cause::RealTooLarge(Shown::Real(Real::Double(x))).raise();
            }
            return Ok(whole as i64 as u64);
        }
        Plain::FQuot if y == 0.0 => {
            let dividend = Shown::Real(Real::Double(x));
            return Cause::DivisionByZero(Some(dividend)).raise();
        }
        Plain::FAdd => x + y,
        Plain::FSub => x - y,
        Plain::FMul => x * y,
        Plain::FDiv | Plain::FQuot => x / y,
        Plain::FNeg => -x,
        Plain::FAbs => x.abs(),
        Plain::FSqrt => x.sqrt(),
        Plain::FSingle => (x as f32).into(),
        Plain::FSin => libm::sin(x),
        Plain::FCos => libm::cos(x),
        Plain::FAtan => libm::atan(x),
        Plain::FExp => libm::exp(x),
        Plain::FLn => libm::log(x),
        Plain::FPow => libm::pow(x, y),
        _ => unreachable!("`{plain}` does not work on reals"),
    };
    Ok(real.to_bits())
}
